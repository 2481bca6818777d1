#pragma once

#include <array>
#include <vector>

#include "core/geometry/pose.h"

namespace loopscope {

/// Triangles, each with the share of light that it returns when hit head-on.
class Mesh {
public:
    using Vector = Eigen::Vector3d;

    std::vector<std::array<float, 3>> corners;  // three a triangle
    std::vector<float> reflectances;

    void add_triangle(const Vector& a, const Vector& b, const Vector& c, float reflectance);
    void add_quad(const Vector& a, const Vector& b, const Vector& c, const Vector& d,
                  float reflectance);

    // Solids stand with the middle of their base at `base`, in the frame `at`.

    /// `top` is the size of the top face against the base, along x and y: (1, 1) makes a box,
    /// (1, 0) a gabled roof and (0, 0) a pyramid.
    void add_block(const Pose& at, const Vector& base, const Vector& size, float reflectance,
                   const Eigen::Vector2d& top = {1, 1});
    void add_cylinder(const Pose& at, const Vector& base, double radius_m, double height_m,
                      float reflectance);
};

}  // namespace loopscope
