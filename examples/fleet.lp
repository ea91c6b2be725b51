\ As modelling tools export it: one objective, with each goal as a variable.
Minimize
 objective: cost
Subject To
 load: 20 trucks + 30 trains + 45 barges >= 300
 cost_is: cost - 3 trucks - 7 trains - 12 barges = 0
 emissions_are: emissions - 9 trucks - 4 trains - 2 barges = 0
Bounds
 trucks <= 12
 trains <= 6
 barges <= 4
General
 trucks trains barges
End
