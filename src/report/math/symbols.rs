//! The commands of LaTeX, amsmath and amssymb for signs and letters.

/// Each sign, followed by the name of its command.
const COMMANDS: &str = "\
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu \
    νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega \
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega \
    ≤le ≥ge ≠ne ≈approx ≡equiv ∼sim ≃simeq ≅cong ∝propto ≪ll ≫gg ≺prec ≻succ ⪯preceq ⪰succeq ≍asymp \
    ⩽leqslant ⩾geqslant ≲lesssim ≳gtrsim ≐doteq ≜triangleq ⟂perp ⊥bot ⊤top ∣mid ∥parallel ≁nsim \
    ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq ⊇supseteq ⊊subsetneq ∪cup ∩cap ∖setminus ∅emptyset \
    ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∗ast ⋆star ∘circ ∙bullet ⊕oplus ⊗otimes ⊙odot ∧wedge ∨vee ¬neg \
    ∑sum ∏prod ∫int ∬iint ∮oint ⋃bigcup ⋂bigcap ⨁bigoplus ⨂bigotimes \
    →to ←gets ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ↑uparrow ↓downarrow \
    ⟶longrightarrow ⟵longleftarrow ⟹Longrightarrow ⟺Longleftrightarrow ⇝rightsquigarrow ↗nearrow ↘searrow \
    ∞infty ∂partial ∇nabla ∀forall ∃exists ℓell ℏhbar ℜRe ℑIm ℵaleph ′prime √surd ∠angle △triangle □square \
    …ldots ⋯cdots ⋮vdots ⋱ddots †dagger ‡ddagger ✓checkmark ⊺intercal ıimath ȷjmath \
    ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert";

/// Without its backslash.
pub fn command(sign: char) -> Option<&'static str> {
    COMMANDS.split(' ').filter(|_| !sign.is_ascii()).find_map(|entry| entry.strip_prefix(sign))
}
