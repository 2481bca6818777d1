#include "core/simulation/building.h"

#include <cmath>
#include <utility>

#include "core/base/random.h"

namespace loopscope {
namespace {

using Eigen::Vector2d;

constexpr double kHalfWidthM = 1.7;
constexpr double kWallM = 0.12;
constexpr double kDoorTopM = 2.1;

class StoreyBuilder {
public:
    StoreyBuilder(const Scene& scene, const DrivePlan& plan)
        : scene_(scene), changing_(plan.seed) {}

    Mesh build() {
        Eigen::AlignedBox2d box;
        for (const Street& corridor : scene_.streets) {
            box.extend(corridor.from).extend(corridor.to);
            add_side(corridor, corridor.from, corridor.to, corridor.left, 0);
            add_side(corridor, corridor.to, corridor.from, corridor.right, 1);
        }
        // The shell gives the floor, the ceiling and the outer walls.
        const Vector2d size = box.sizes().array() + 18;
        mesh_.add_block(Pose::Identity(), {box.center().x(), box.center().y(), 0},
                        {size.x(), size.y(), scene_.ceiling_m}, 0.5F);
        const Vector2d low = box.center() - size / 2;
        const Vector2d high = low + size;
        mesh_.add_quad({low.x(), low.y(), 0}, {high.x(), low.y(), 0}, {high.x(), high.y(), 0},
                       {low.x(), high.y(), 0}, 0.2F);
        return std::move(mesh_);
    }

private:
    /// A box that lies along the corridor from `from_m` to `to_m`, unless it would stand in another
    /// corridor.
    void add_box(double from_m, double to_m, double aside_m, double depth_m, double bottom_m,
                 double top_m, float reflectance) {
        const Eigen::Vector3d base((from_m + to_m) / 2, aside_m + depth_m / 2, bottom_m);
        const Eigen::Vector3d size(to_m - from_m, depth_m, top_m - bottom_m);
        Eigen::AlignedBox2d plan;
        for (const double sign : {-0.5, 0.5})
            plan.extend((T_world_side_ * (base + sign * size)).head<2>());
        for (const Street& other : scene_.streets) {
            const Eigen::AlignedBox2d line(other.from.cwiseMin(other.to),
                                           other.from.cwiseMax(other.to));
            if (&other != corridor_ && plan.exteriorDistance(line) < kHalfWidthM - 0.01) return;
        }
        mesh_.add_block(T_world_side_, base, size, reflectance);
    }

    void add_wall(double from_m, double to_m, double aside_m) {
        for (double start_m = from_m; start_m < to_m; start_m += 0.5)
            add_box(start_m, std::min(start_m + 0.5, to_m), aside_m, kWallM, 0, scene_.ceiling_m,
                    0.6F);
    }

    void add_room(double from_m, double to_m, Random& layout) {
        const double depth_m = layout.uniform(3, 6.5);
        const double opening_m = layout.chance(0.3) ? layout.uniform(2, to_m - from_m - 0.4) : 1;
        const double door_m = layout.uniform(from_m + 0.2, to_m - opening_m - 0.2);
        add_wall(from_m, door_m, kHalfWidthM);
        add_wall(door_m + opening_m, to_m, kHalfWidthM);
        add_wall(from_m, to_m, kHalfWidthM + depth_m);
        add_box(from_m, from_m + kWallM, kHalfWidthM, depth_m, 0, scene_.ceiling_m, 0.6F);
        const bool is_shut = opening_m == 1 && changing_.chance(0.3);
        add_box(door_m, door_m + opening_m, kHalfWidthM, kWallM, is_shut ? 0 : kDoorTopM,
                scene_.ceiling_m, 0.35F);
        for (int piece = 0; piece < 3; ++piece) {
            const double along_m = layout.uniform(from_m + 0.2, to_m - 1.5);
            const double aside_m = kHalfWidthM + layout.uniform(1, depth_m - 0.8);
            add_box(along_m, along_m + 1.3, aside_m, 0.7, 0, layout.chance(0.5) ? 0.75 : 1.9, 0.3F);
        }
        if (layout.chance(0.4))
            add_box(from_m, from_m + layout.uniform(0.3, 1.4), kHalfWidthM - 0.35, 0.35, 0,
                    layout.uniform(1, 2.2), 0.25F);
    }

    void add_side(const Street& corridor, const Vector2d& from, const Vector2d& to,
                  Frontage frontage, int side) {
        corridor_ = &corridor;
        T_world_side_ =
            to_pose({from.x(), from.y(), to_degrees(std::atan2((to - from).y(), (to - from).x()))});
        const double length_m = (to - from).norm();
        if (frontage == Frontage::open) return;
        Random layout(2ULL * corridor.seed + side);
        double along_m = -kHalfWidthM;
        while (frontage != Frontage::wall && along_m + 3 < length_m) {
            const double end_m = std::min(along_m + layout.uniform(3, 7), length_m + kHalfWidthM);
            add_room(std::exchange(along_m, end_m), end_m, layout);
        }
        add_wall(along_m, length_m + kHalfWidthM, kHalfWidthM);
    }

    const Scene& scene_;
    Random changing_;  // which doors are shut
    Mesh mesh_;
    const Street* corridor_ = nullptr;
    Pose T_world_side_;  // x along the corridor, y towards the rooms
};

}  // namespace

Mesh build_storey(const Scene& scene, const DrivePlan& plan) {
    return StoreyBuilder(scene, plan).build();
}

}  // namespace loopscope
