# yaml-language-server: $schema=../../schema.json
title: Crime in Columbus, from its map
data:
  table: ../../data/columbus/columbus.shp
  network: {polygons: ../../data/columbus/columbus.shp, neighbours: {kind: queen}}
models:
  - {kind: sar, formula: CRIME ~ INC + HOVAL, adjust: degree, method: moments}
