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
    ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert \
    ϰvarkappa 𝛤varGamma 𝛥varDelta 𝛩varTheta 𝛬varLambda 𝛯varXi 𝛱varPi 𝛴varSigma 𝛶varUpsilon 𝛷varPhi 𝛹varPsi \
    𝛺varOmega ℶbeth ℷgimel ℸdaleth ϝdigamma ℲFinv ℘wp 𝕜Bbbk ϶backepsilon ∡measuredangle ∢sphericalangle \
    ■blacksquare ▽triangledown ◃triangleleft ▹triangleright ▲blacktriangle ▼blacktriangledown \
    ◀blacktriangleleft ▶blacktriangleright ◊Diamond ⧫blacklozenge ℧mho ★bigstar ╲diagdown ✠maltese ╱diagup \
    ♣clubsuit ♢diamondsuit ♡heartsuit ♠spadesuit ⓈcircledS ♭flat ♮natural ♯sharp ∐coprod ⋁bigvee ⋀bigwedge \
    ⨄biguplus ⨀bigodot ⨆bigsqcup ∭iiint ⨌iiiint ‵backprime ∁complement ∄nexists ∴therefore ∵because \
    ⟸impliedby ⌀varnothing ⊛circledast ⊚circledcirc ⊝circleddash ◯bigcirc ⋋leftthreetimes ⋌rightthreetimes \
    ⋊rtimes ⋉ltimes ⨿amalg ⋓Cup ⊔sqcup ⊓sqcap ⋖lessdot ⌅barwedge ⋎curlyvee ⋏curlywedge ⊡boxdot \
    ⋇divideontimes ⊟boxminus ∔dotplus ⊖ominus ⊞boxplus ⩞doublebarwedge ⊎uplus ⊠boxtimes ⋒doublecap ⊻veebar \
    ⋗gtrdot ≀wr ⊘oslash ⋄diamond ≖eqcirc ≶lessgtr ⌣smile ⊏sqsubset ⊑sqsubseteq ⋘lll ⊐sqsupset ⊒sqsupseteq \
    ≊approxeq ≂eqsim ⋐Subset ⪖eqslantgtr ⪕eqslantless ⊨models ⊸multimap ⫅subseteqq ≒fallingdotseq ∽backsim \
    ⌢frown ⪸succapprox ⋍backsimeq ≽succcurlyeq ≬between ≏bumpeq ≧geqq ≿succsim ≎Bumpeq ⋑Supset ≗circeq \
    ⋙ggg ⋔pitchfork ⫆supseteqq ⪷precapprox ⪆gtrapprox ≼preccurlyeq ⋛gtreqless ⊴trianglelefteq ⪌gtreqqless \
    ≾precsim ≷gtrless ⊵trianglerighteq ≓risingdotseq ⊲vartriangleleft ⋞curlyeqprec ⊳vartriangleright \
    ⋟curlyeqsucc ⊢vdash ⊣dashv ≦leqq ⊩Vdash ≑Doteq ⪅lessapprox ⊪Vvdash ⋚lesseqgtr ⪋lesseqqgtr ⋈bowtie \
    ⪊gnapprox ≱ngeqslant ⊮nVdash ⪈gneq ≯ngtr ⊈nsubseteq ⪹precnapprox ≩gneqq ≰nleq ⪵precneqq ⋧gnsim ⊁nsucc \
    ⋨precnsim ⋡nsucceq ⪉lnapprox ≮nless ⫋subsetneqq ⪇lneq ∤nmid ⊉nsupseteq ⪺succnapprox ≨lneqq ⪶succneqq \
    ⋦lnsim ⋪ntriangleleft ⋩succnsim ∦nparallel ⋬ntrianglelefteq ⊋supsetneq ≆ncong ⊀nprec ⋫ntriangleright \
    ⫌supsetneqq ⋠npreceq ⋭ntrianglerighteq ⊬nvdash ⊭nvDash ⊯nVDash ↺circlearrowleft ↾restriction \
    ↻circlearrowright ⇆leftrightarrows ↶curvearrowleft ⇋leftrightharpoons ↷curvearrowright \
    ↭leftrightsquigarrow ↣rightarrowtail ⇠dashleftarrow ⇚Lleftarrow ⇁rightharpoondown ⇢dashrightarrow \
    ⇀rightharpoonup ⇄rightleftarrows ⇓Downarrow ⟷longleftrightarrow ⇌rightleftharpoons ⇊downdownarrows \
    ⇉rightrightarrows ⇃downharpoonleft ⟼longmapsto ⇂downharpoonright ⇛Rrightarrow ↱Rsh ↩hookleftarrow \
    ↫looparrowleft ↪hookrightarrow ↬looparrowright ↙swarrow ↰Lsh ↞twoheadleftarrow ↠twoheadrightarrow \
    ↚nleftarrow ⇑Uparrow ⇍nLeftarrow ↕updownarrow ↢leftarrowtail ↮nleftrightarrow ⇕Updownarrow \
    ↽leftharpoondown ⇎nLeftrightarrow ↿upharpoonleft ↼leftharpoonup ↛nrightarrow ⇇leftleftarrows \
    ⇏nRightarrow ⇈upuparrows ↖nwarrow";

/// Without its backslash.
pub fn command(sign: char) -> Option<&'static str> {
    COMMANDS.split(' ').filter(|_| !sign.is_ascii()).find_map(|entry| entry.strip_prefix(sign))
}
