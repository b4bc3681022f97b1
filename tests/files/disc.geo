// The unit disc, whose centre is a point of the model but of no cell. It has no physical groups.
Point(1) = {0, 0, 0, 0.6};
Point(2) = {1, 0, 0, 0.6};
Point(3) = {-0.5, Sqrt(0.75), 0, 0.6};
Point(4) = {-0.5, -Sqrt(0.75), 0, 0.6};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Circle(3) = {4, 1, 2};
Curve Loop(1) = {1, 2, 3};
Plane Surface(1) = {1};
