#pragma once

#include "core/base/random.h"
#include "core/simulation/mesh.h"

/// The things that stand in the town. Each is built about the origin of `at`, on the ground, with x
/// along the street and y away from it; `random` varies its shape.
namespace loopscope::props {

using Plan = Eigen::Vector2d;  // width along the street, and depth

void house(Mesh& mesh, const Pose& at, const Plan& plan, Random& random);
void shop(Mesh& mesh, const Pose& at, const Plan& plan, Random& random);
void flats(Mesh& mesh, const Pose& at, const Plan& plan, Random& random);
void works(Mesh& mesh, const Pose& at, const Plan& plan, Random& random);

void wall(Mesh& mesh, const Pose& at, double length_m, double height_m);
void pole(Mesh& mesh, const Pose& at, Random& random);
void car(Mesh& mesh, const Pose& at, Random& random);
void bus(Mesh& mesh, const Pose& at);

/// The trunk and crown come from `shape`; `leaves` scatters the leaves, `foliage` (0 … 1) of them.
void tree(Mesh& mesh, const Pose& at, Random& shape, Random& leaves, double foliage);

}  // namespace loopscope::props
