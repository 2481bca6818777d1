#include "core/simulation/props.h"

#include <cmath>

namespace loopscope::props {
namespace {

using Vector = Mesh::Vector;

constexpr double kFootingM = 1.5;  // buildings reach below the ground, which slopes
constexpr double kStoreyM = 3;
constexpr float kRoof = 0.2F;
constexpr float kGlass = 0.06F;
constexpr float kMetal = 0.55F;
constexpr float kBark = 0.25F;
constexpr float kLeaf = 0.45F;
constexpr float kSign = 1.0F;

float paint(Random& random) {
    return static_cast<float>(random.uniform(0.25, 0.75));
}

double storeys_m(Random& random, int fewest, int most) {
    return kStoreyM * static_cast<double>(fewest + random.below(most - fewest + 1));
}

/// Walls with rows of windows towards the street.
void body(Mesh& mesh, const Pose& at, const Plan& plan, double height_m, Random& random) {
    mesh.add_block(at, {0, 0, -kFootingM}, {plan.x(), plan.y(), height_m + kFootingM},
                   paint(random));
    const int bays = static_cast<int>(plan.x() / 3);
    const double front = -plan.y() / 2 - 0.02;
    for (int storey = 0; storey < static_cast<int>(height_m / kStoreyM); ++storey) {
        for (int bay = 0; bay < bays; ++bay) {
            const double x = plan.x() * ((bay + 0.5) / bays - 0.5);
            const double z = kStoreyM * storey + 1;
            mesh.add_quad(at * Vector(x - 0.7, front, z), at * Vector(x + 0.7, front, z),
                          at * Vector(x + 0.7, front, z + 1.4),
                          at * Vector(x - 0.7, front, z + 1.4), kGlass);
        }
    }
}

Vector in_unit_ball(Random& random) {
    for (;;) {
        const Vector point{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
        if (point.squaredNorm() <= 1) return point;
    }
}

}  // namespace

void house(Mesh& mesh, const Pose& at, const Plan& plan, Random& random) {
    const double height_m = storeys_m(random, 1, 2) + 0.4;
    body(mesh, at, plan, height_m, random);
    const double roof_m = random.uniform(2, 4);
    const std::array<Plan, 3> ridges = {Plan(1, 0), Plan(0, 1), Plan(0.3, 0)};
    mesh.add_block(at, {0, 0, height_m}, {plan.x() + 0.8, plan.y() + 0.8, roof_m}, kRoof,
                   ridges[random.below(3)]);
    mesh.add_block(at, {plan.x() / 4, 0.5, height_m}, {0.6, 0.6, roof_m + 0.8}, kRoof);
    if (random.chance(0.5)) {  // a porch or bay
        const double x = random.uniform(-0.25, 0.25) * plan.x();
        mesh.add_block(at, {x, -plan.y() / 2 - 0.9, -1}, {3, 1.8, 3.7}, paint(random));
    }
}

void shop(Mesh& mesh, const Pose& at, const Plan& plan, Random& random) {
    const double height_m = storeys_m(random, 2, 5) + 0.6;
    body(mesh, at, plan, height_m, random);
    if (random.chance(0.5))
        mesh.add_block(at, {0, 0, height_m}, {plan.x(), plan.y(), 2.5}, kRoof, {1, 0});
    if (random.chance(0.5)) {  // an awning
        mesh.add_block(at, {0, -plan.y() / 2 - 0.8, 2.7}, {0.7 * plan.x(), 1.6, 0.3},
                       paint(random));
    }
}

void flats(Mesh& mesh, const Pose& at, const Plan& plan, Random& random) {
    const double height_m = storeys_m(random, 4, 8);
    body(mesh, at, plan, height_m, random);
    const double stairs_x = random.uniform(-0.3, 0.3) * plan.x();
    mesh.add_block(at, {stairs_x, -plan.y() / 2 - 1, -1}, {4, 2, height_m + 3}, paint(random));
    for (int storey = 1; storey < static_cast<int>(height_m / kStoreyM); ++storey) {
        for (const double side : {-0.4, 0.4}) {  // balconies
            mesh.add_block(at, {side * plan.x(), -plan.y() / 2 - 0.6, kStoreyM * storey},
                           {3, 1.2, 1}, kMetal);
        }
    }
}

void works(Mesh& mesh, const Pose& at, const Plan& plan, Random& random) {
    const double height_m = random.uniform(5, 10);
    const double silo_m = random.chance(0.6) ? random.uniform(2, 3.5) : 0;
    const Vector hall(plan.x() - 2.4 * silo_m, plan.y(), height_m + kFootingM);
    mesh.add_block(at, {-1.2 * silo_m, 0, -kFootingM}, hall, paint(random));
    mesh.add_block(at, {-1.2 * silo_m, 0, height_m}, {hall.x(), hall.y(), 1.8}, kMetal, {0, 1});
    if (silo_m == 0) return;
    mesh.add_cylinder(at, {plan.x() / 2 - silo_m, silo_m - plan.y() / 2, -1}, silo_m,
                      random.uniform(10, 18), kMetal);
}

void wall(Mesh& mesh, const Pose& at, double length_m, double height_m) {
    mesh.add_block(at, {0, 0, -0.5}, {length_m, 0.4, height_m + 0.5}, 0.4F);
}

void pole(Mesh& mesh, const Pose& at, Random& random) {
    if (random.chance(0.3)) {
        mesh.add_cylinder(at, {0, 0, 0}, 0.05, 3, kMetal);
        mesh.add_block(at, {0, 0, 2.3}, {0.12, 0.7, 0.7}, kSign);
        return;
    }
    mesh.add_cylinder(at, {0, 0, 0}, 0.11, 7.5, kMetal);
    mesh.add_block(at, {0, -1, 7.4}, {0.25, 2.2, 0.15}, kMetal);
}

void car(Mesh& mesh, const Pose& at, Random& random) {
    const bool is_van = random.chance(0.15);
    const double length_m = is_van ? 5.2 : random.uniform(3.7, 4.7);
    const float colour = paint(random);
    mesh.add_block(at, {0, 0, 0.25}, {length_m, 1.8, 0.7}, colour);
    if (is_van) {
        mesh.add_block(at, {-0.4, 0, 0.95}, {4.3, 1.8, 1.4}, colour, {0.92, 0.95});
    } else {
        mesh.add_block(at, {-0.25, 0, 0.95}, {0.65 * length_m, 1.7, 0.55}, kGlass, {0.6, 0.82});
    }
    for (const double axle : {-0.31, 0.31}) {
        mesh.add_block(at, {axle * length_m, 0, 0}, {0.6, 1.82, 0.5}, kGlass);
    }
}

void bus(Mesh& mesh, const Pose& at) {
    mesh.add_block(at, {0, 0, 0.3}, {18, 2.5, 3.2}, 0.7F);
    mesh.add_block(at, {0, 0, 1.5}, {17, 2.54, 1}, kGlass);
    for (const double axle : {-6.5, 0.0, 6.5})
        mesh.add_block(at, {axle, 0, 0}, {1, 2.52, 1}, kGlass);
}

void tree(Mesh& mesh, const Pose& at, Random& shape, Random& leaves, double foliage) {
    const double trunk_m = shape.uniform(2.2, 3.5);
    const double radius_m = shape.uniform(1.5, 3.2);
    const Vector crown(radius_m, radius_m, radius_m * shape.uniform(0.9, 1.6));
    const Vector centre(0, 0, trunk_m + crown.z());
    mesh.add_cylinder(at, {0, 0, -0.3}, 0.09 * radius_m, centre.z(), kBark);
    for (int branch = 0; branch < 12; ++branch) {
        const Vector tip = centre + in_unit_ball(shape).normalized().cwiseProduct(crown);
        mesh.add_triangle(at * Vector(0, 0, trunk_m), at * Vector(0, 0, trunk_m + 0.5), at * tip,
                          kBark);
    }
    const auto count = static_cast<int>(foliage * 55 * radius_m * crown.z());
    for (int leaf = 0; leaf < count; ++leaf) {
        const Vector middle = centre + in_unit_ball(leaves).cwiseProduct(crown);
        std::array<Vector, 3> corners;
        for (Vector& corner : corners) corner = at * (middle + 0.7 * in_unit_ball(leaves));
        mesh.add_triangle(corners[0], corners[1], corners[2], kLeaf);
    }
}

}  // namespace loopscope::props
