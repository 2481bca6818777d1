#include "core/simulation/town.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/simulation/props.h"

namespace loopscope {
namespace {

using Eigen::Vector2d;

constexpr double kRoadHalfWidthM = 6.5;
constexpr double kStreetHalfWidthM = 8.5;  // with the pavement

double distance_to(const Street& street, const Vector2d& place) {
    const Vector2d span = street.to - street.from;
    const double share = std::clamp((place - street.from).dot(span) / span.squaredNorm(), 0.0, 1.0);
    return (street.from + share * span - place).norm();
}

struct Span {
    double least, most;
    double draw(Random& random) const { return random.uniform(least, most); }
};

/// How buildings of one kind line a street. Lengths are in metres.
struct Row {
    void (*build)(Mesh&, const Pose&, const props::Plan&, Random&);
    Span width, depth, gap, setback;
    double fence_chance;
};

std::optional<Row> row_of(Frontage frontage) {
    switch (frontage) {
        case Frontage::houses:
            return Row{props::house, {7, 13}, {7, 11}, {3, 10}, {3, 9}, 0.5};
        case Frontage::shops:
            return Row{props::shop, {7, 18}, {10, 16}, {0, 4}, {0.2, 2.5}, 0};
        case Frontage::flats:
            return Row{props::flats, {18, 32}, {11, 14}, {7, 16}, {5, 12}, 0.3};
        case Frontage::works:
            return Row{props::works, {18, 36}, {14, 24}, {6, 16}, {4, 14}, 0.6};
        case Frontage::campus:
            return Row{props::flats, {20, 55}, {14, 30}, {10, 50}, {2, 32}, 0};
        default:
            return std::nullopt;
    }
}

/// The metres between trees along a street, and from its middle.
std::pair<Span, Span> planting_of(Frontage frontage) {
    switch (frontage) {
        case Frontage::park:
            return {{1, 6}, {9, 42}};
        case Frontage::houses:
            return {{6, 22}, {7.5, 16}};
        case Frontage::shops:
            return {{12, 50}, {7, 7.2}};
        case Frontage::campus:
            return {{1, 14}, {5, 50}};
        case Frontage::woods:
            return {{0.4, 3}, {4.5, 35}};
        default:
            return {{12, 50}, {7.5, 16}};
    }
}

/// One side of a street, walked so that the side lies to the left.
struct Side {
    const Street* street;
    Frontage frontage;
    Vector2d start;
    Vector2d along;
    double length_m;
    std::uint64_t seed;

    Vector2d place(double along_m, double aside_m) const {
        return start + along_m * along + aside_m * Vector2d(-along.y(), along.x());
    }
};

// Each prop draws its shape from a stream of its own, so that leaving one out changes no other.
class TownBuilder {
public:
    TownBuilder(const Scene& scene, const DrivePlan& plan)
        : scene_(scene), plan_(plan), changing_(plan.seed) {}

    Mesh build() {
        std::vector<Side> sides;
        for (const Street& street : scene_.streets) {
            const Vector2d along = (street.to - street.from).normalized();
            const double length_m = (street.to - street.from).norm();
            sides.push_back(
                {&street, street.left, street.from, along, length_m, 2ULL * street.seed});
            sides.push_back(
                {&street, street.right, street.to, -along, length_m, 2ULL * street.seed + 1});
        }
        add_ground();
        for (const Side& side : sides) add_buildings(side);
        for (const Side& side : sides) {
            if (side.frontage == Frontage::wall) {
                add_long_wall(side);
                continue;
            }
            add_trees(side);
            if (side.frontage != Frontage::woods) add_poles(side);
            if (side.frontage != Frontage::woods && side.frontage != Frontage::campus)
                add_cars(side);
        }
        return std::move(mesh_);
    }

private:
    Pose frame(const Side& side, double along_m, double aside_m) const {
        const Vector2d place = side.place(along_m, aside_m);
        Pose pose =
            to_pose({place.x(), place.y(), to_degrees(std::atan2(side.along.y(), side.along.x()))});
        pose.translation().z() = scene_.terrain.height_m(place);
        return pose;
    }

    bool is_on_another_street(const Side& side, const Vector2d& place, double margin_m) const {
        return std::ranges::any_of(scene_.streets, [&](const Street& street) {
            return &street != side.street && distance_to(street, place) < margin_m;
        });
    }

    bool is_built_on(const Vector2d& place) const {
        return std::ranges::any_of(lots_, [&](const auto& lot) {
            const Eigen::Vector3d local = lot.first * Eigen::Vector3d(place.x(), place.y(), 0);
            return (local.head<2>().cwiseAbs().array() < lot.second.array() / 2).all();
        });
    }

    bool is_free(const Side& side, double along_m, double aside_m, const props::Plan& plan) const {
        for (int i = -2; i <= 2; ++i) {
            for (int j = -2; j <= 2; ++j) {
                const Vector2d place =
                    side.place(along_m + i * plan.x() / 4, aside_m + j * plan.y() / 4);
                if (is_on_another_street(side, place, kStreetHalfWidthM) || is_built_on(place))
                    return false;
            }
        }
        return true;
    }

    void add_ground() {
        constexpr double kTileM = 8;
        constexpr double kMarginM = 150;
        Eigen::AlignedBox2d box;
        for (const Street& street : scene_.streets) box.extend(street.from).extend(street.to);
        for (const Waypoint& waypoint : plan_.route) box.extend(waypoint.place);
        const Eigen::Array2i tiles =
            ((box.sizes().array() + 2 * kMarginM) / kTileM).ceil().cast<int>();
        const auto corner = [&](int i, int j) {
            const Vector2d place = box.min().array() - kMarginM + kTileM * Eigen::Array2d(i, j);
            return Mesh::Vector(place.x(), place.y(), scene_.terrain.height_m(place));
        };
        for (int i = 0; i < tiles.x(); ++i) {
            for (int j = 0; j < tiles.y(); ++j) {
                const Vector2d middle = (corner(i, j) + corner(i + 1, j + 1)).head<2>() / 2;
                const bool paved = std::ranges::any_of(scene_.streets, [&](const Street& street) {
                    return distance_to(street, middle) < kStreetHalfWidthM;
                });
                mesh_.add_quad(corner(i, j), corner(i + 1, j), corner(i + 1, j + 1),
                               corner(i, j + 1), paved ? 0.15F : 0.4F);
            }
        }
    }

    void add_buildings(const Side& side) {
        const std::optional<Row> row = row_of(side.frontage);
        if (!row) return;
        Random layout(side.seed, 1);
        for (double start_m = kStreetHalfWidthM + 1;;) {
            const props::Plan plan{row->width.draw(layout), row->depth.draw(layout)};
            if (start_m + plan.x() > side.length_m) return;
            const double along_m = start_m + plan.x() / 2;
            const double aside_m = kStreetHalfWidthM + row->setback.draw(layout) + plan.y() / 2;
            Random shape(layout.below(SIZE_MAX));
            start_m += plan.x() + row->gap.draw(layout);
            if (!is_free(side, along_m, aside_m, plan)) continue;

            const Pose at = frame(side, along_m, aside_m);
            row->build(mesh_, at, plan, shape);
            lots_.emplace_back(at.inverse(), plan);
            if (shape.chance(row->fence_chance)) {
                props::wall(mesh_, frame(side, along_m, kStreetHalfWidthM), plan.x(),
                            shape.uniform(0.8, 1.8));
            }
        }
    }

    void add_long_wall(const Side& side) {
        constexpr double kPanelM = 4;
        for (int panel = 0; panel < static_cast<int>(side.length_m / kPanelM); ++panel) {
            const double along_m = (panel + 0.5) * kPanelM;
            if (is_on_another_street(side, side.place(along_m, kRoadHalfWidthM), kStreetHalfWidthM))
                continue;
            props::wall(mesh_, frame(side, along_m, kRoadHalfWidthM), kPanelM, 6);
        }
    }

    void add_trees(const Side& side) {
        const auto [spacing, aside] = planting_of(side.frontage);
        Random layout(side.seed, 2);
        for (double along_m = spacing.draw(layout); along_m < side.length_m;) {
            const double aside_m = aside.draw(layout);
            Random shape(layout.below(SIZE_MAX));
            if (is_free(side, along_m, aside_m, {1, 1})) {
                props::tree(mesh_, frame(side, along_m, aside_m), shape, changing_, plan_.foliage);
            }
            along_m += spacing.draw(layout);
        }
    }

    void add_poles(const Side& side) {
        constexpr double kAsideM = kRoadHalfWidthM + 0.4;
        Random layout(side.seed, 3);
        for (double along_m = layout.uniform(5, 25); along_m < side.length_m;) {
            Random shape(layout.below(SIZE_MAX));
            if (!is_on_another_street(side, side.place(along_m, kAsideM), kRoadHalfWidthM)) {
                props::pole(mesh_, frame(side, along_m, kAsideM), shape);
            }
            along_m += layout.uniform(18, 34);
        }
    }

    void add_cars(const Side& side) {
        constexpr double kBayM = 6.2;
        constexpr double kAsideM = kRoadHalfWidthM - 1;
        for (int bay = 1; bay < static_cast<int>(side.length_m / kBayM); ++bay) {
            const double along_m = bay * kBayM + changing_.uniform(-0.4, 0.4);
            if (changing_.chance(0.65) ||
                is_on_another_street(side, side.place(along_m, kAsideM), 14))
                continue;
            props::car(mesh_, frame(side, along_m, kAsideM), changing_);
        }
    }

    const Scene& scene_;
    const DrivePlan& plan_;
    Random changing_;  // for all that differs between drives
    Mesh mesh_;
    std::vector<std::pair<Pose, props::Plan>> lots_;  // T_lot_world and size of each building
};

}  // namespace

Mesh build_town(const Scene& scene, const DrivePlan& plan) {
    return TownBuilder(scene, plan).build();
}

}  // namespace loopscope
