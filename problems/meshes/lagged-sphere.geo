// An eighth of a hollow sphere with two layers, in curved tetrahedra.
//     gmsh -3 lagged-sphere.geo
radii[] = {1, 1.5, 2};
Point(1) = {0, 0, 0};

For i In {0:2}
    r = radii[i];
    n = 10*(i + 1);
    Point(n + 1) = {r, 0, 0, 0.35*r};
    Point(n + 2) = {0, r, 0, 0.35*r};
    Point(n + 3) = {0, 0, r, 0.35*r};
    For k In {1:3}
        Circle(n + k) = {n + k, 1, n + k%3 + 1};
    EndFor
    Curve Loop(n) = {n + 1:n + 3};
    Surface(n) = {n} In Sphere {1};
EndFor

For n In {10:20:10}
    For k In {1:3}
        Line(n + 3 + k) = {n + k, n + 10 + k};
    EndFor
    For k In {1:3}
        Curve Loop(n + k) = {n + k, n + 4 + k%3, -(n + 10 + k), -(n + 3 + k)};
        Plane Surface(n + k) = {n + k};
    EndFor
    Surface Loop(n) = {n:n + 3, n + 10};
    Volume(n) = {n};
EndFor

Physical Surface("inside") = {10};
Physical Surface("joint") = {20};
Physical Surface("outside") = {30};
Physical Volume("wall") = {10};
Physical Volume("lagging") = {20};

Mesh.ElementOrder = 2;
Mesh.HighOrderOptimize = 1;
