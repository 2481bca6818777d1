#include "core/simulation/mesh.h"

#include <cmath>

namespace loopscope {

void Mesh::add_triangle(const Vector& a, const Vector& b, const Vector& c, float reflectance) {
    for (const Vector* corner : {&a, &b, &c}) {
        const Eigen::Vector3f place = corner->cast<float>();
        corners.push_back({place.x(), place.y(), place.z()});
    }
    reflectances.push_back(reflectance);
}

void Mesh::add_quad(const Vector& a, const Vector& b, const Vector& c, const Vector& d,
                    float reflectance) {
    add_triangle(a, b, c, reflectance);
    add_triangle(a, c, d, reflectance);
}

void Mesh::add_block(const Pose& at, const Vector& base, const Vector& size, float reflectance,
                     const Eigen::Vector2d& top) {
    std::array<Vector, 4> low;
    std::array<Vector, 4> high;
    for (std::size_t i = 0; i < 4; ++i) {
        const double x = (i == 0 || i == 3 ? -0.5 : 0.5) * size.x();
        const double y = (i < 2 ? -0.5 : 0.5) * size.y();
        low[i] = at * (base + Vector(x, y, 0));
        high[i] = at * (base + Vector(x * top.x(), y * top.y(), size.z()));
    }
    for (std::size_t i = 0; i < 4; ++i) {
        add_quad(low[i], low[(i + 1) % 4], high[(i + 1) % 4], high[i], reflectance);
    }
    add_quad(low[0], low[1], low[2], low[3], reflectance);
    add_quad(high[0], high[1], high[2], high[3], reflectance);
}

void Mesh::add_cylinder(const Pose& at, const Vector& base, double radius_m, double height_m,
                        float reflectance) {
    const int sides = radius_m > 1 ? 20 : 8;
    const auto rim = [&](int side, double z) {
        const double angle = 2 * kPi * side / sides;
        return Vector(at *
                      (base + Vector(radius_m * std::cos(angle), radius_m * std::sin(angle), z)));
    };
    for (int side = 0; side < sides; ++side) {
        add_quad(rim(side, 0), rim(side + 1, 0), rim(side + 1, height_m), rim(side, height_m),
                 reflectance);
        add_triangle(rim(side, height_m), rim(side + 1, height_m),
                     at * (base + Vector(0, 0, height_m)), reflectance);
    }
}

}  // namespace loopscope
