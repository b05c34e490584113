%nocaxis.nc
[A move that needs the C axis]
N1 T1 G197 S1000 G195 F0.1 M103
N2 M14
N3 G0 X40 Z5
N4 G110 C90
N5 M30
END
