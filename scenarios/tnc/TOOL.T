BEGIN TOOL .T MM
T    NAME             L           R           DL       DR       TL RT  DOC
0                     +0          +0          +0       +0
7    ROUGHER          +92,5       +6          +0       -0,1            reground
[END]
