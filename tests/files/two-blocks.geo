// The unit line, square or cube, cut at x = 0.4 into the regions west and east. The boundaries left,
// joint and right lie at x = 0, 0.4 and 1. Set dim, and product to 1 for quads and bricks.
Point(1) = {0, 0, 0, 0.5};
Point(2) = {0.4, 0, 0, 0.5};
Point(3) = {1, 0, 0, 0.5};
Line(1) = {1, 2};
Line(2) = {2, 3};

If (dim == 1)
    Physical Point("left") = {1};
    Physical Point("joint") = {2};
    Physical Point("right") = {3};
    Physical Curve("west") = {1};
    Physical Curve("east") = {2};
Else
    Point(4) = {1, 1, 0, 0.5};
    Point(5) = {0.4, 1, 0, 0.5};
    Point(6) = {0, 1, 0, 0.5};
    Line(3) = {3, 4};
    Line(4) = {4, 5};
    Line(5) = {5, 6};
    Line(6) = {6, 1};
    Line(7) = {2, 5};
    Curve Loop(1) = {1, 7, 5, 6};
    Curve Loop(2) = {2, 3, 4, -7};
    Plane Surface(1) = {1};
    Plane Surface(2) = {2};
    If (product)
        Transfinite Curve {1:7} = 3 Using Progression 1.3;
        Transfinite Surface {1, 2};
        Recombine Surface {1, 2};
    EndIf
EndIf

If (dim == 2)
    Physical Curve("left") = {6};
    Physical Curve("joint") = {7};
    Physical Curve("right") = {3};
    Physical Surface("west") = {1};
    Physical Surface("east") = {2};
EndIf

If (dim == 3)
    If (product)
        west[] = Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; };
        east[] = Extrude {0, 0, 1} { Surface{2}; Layers{2}; Recombine; };
    Else
        west[] = Extrude {0, 0, 1} { Surface{1}; };
        east[] = Extrude {0, 0, 1} { Surface{2}; };
    EndIf
    Physical Surface("left") = {west[5]};
    Physical Surface("joint") = {west[3]};
    Physical Surface("right") = {east[3]};
    Physical Volume("west") = {west[1]};
    Physical Volume("east") = {east[1]};
EndIf
