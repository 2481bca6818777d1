#include "core/preprocess/imitation.h"

#include <gmock/gmock.h>

#include <map>

#include "core/base/random.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/prepared_scan.h"

namespace loopscope::test {
namespace {

Cloud random_points(Random& random, int count, double reach_m) {
    Cloud cloud(count);
    const auto any = [&](double most) { return static_cast<float>(random.uniform(-most, most)); };
    for (Point& point : cloud) point = {any(reach_m), any(reach_m), any(reach_m / 8), any(1000)};
    return cloud;
}

template <typename Points>
std::vector<float> labels_of(const Points& points) {
    std::vector<float> labels;
    labels.reserve(points.size());
    for (const Point& point : points) labels.push_back(point.intensity);
    std::ranges::sort(labels);
    return labels;
}

TEST(Imitation, WithoutLateEntryItEqualsTheAuthorsRunningList) {
    Random random(1);
    std::vector<Pose> odometry = {Pose::Identity()};
    std::vector<std::shared_ptr<const Cloud>> frames;
    ParameterValues settings;
    settings.set(kLateEntry, false).set(kImitateHistory, 1000.0);
    Cloud list;  // in the world
    for (int frame = 0; frame < 150; ++frame) {
        frames.push_back(std::make_shared<const Cloud>(random_points(random, 30, 50)));
        for (const Point& point : transformed(*frames.back(), odometry.back()))
            list.push_back(point);
        std::erase_if(list, [&](const Point& point) {
            return (Eigen::Vector3d(point.x, point.y, point.z) - odometry.back().translation())
                       .norm() >= 45;
        });
        ASSERT_EQ(labels_of(accumulate_points({odometry, [&](std::size_t i) { return frames[i]; }},
                                              settings)
                                .cloud),
                  labels_of(list))
            << frame;
        odometry.push_back(odometry.back() * to_pose({2, 0, random.uniform(-6, 10)}));
    }
}

TEST(Imitation, AFarPointEntersOnceItIsNear) {
    const std::vector<Pose> odometry = {Pose::Identity(), to_pose({10, 0, 0}),
                                        to_pose({20, 0, 90})};
    const auto far = [](std::size_t frame) {
        return frame == 0 ? std::make_shared<const Cloud>(Cloud{{60, 0, 0}}) : nullptr;
    };
    EXPECT_TRUE(accumulate_points({std::span(odometry).first(2), far}, {}).cloud.empty());
    const LocalPoints entered = accumulate_points({odometry, far}, {});
    ASSERT_THAT(entered.frames_back, testing::ElementsAre(2));
    EXPECT_NEAR(entered.cloud[0].y, -40, 1e-4);
    EXPECT_TRUE(accumulate_points({odometry, far}, ParameterValues().set(kImitateHistory, 15.0))
                    .cloud.empty());
}

TEST(Thinning, KeepsTheNearestOfEachDirectionOrTheHighestOfEachCell) {
    Random random(2);
    const Cloud cloud = random_points(random, 4000, 10);
    for (const bool polar : {true, false}) {
        const auto cost = [&](const Point& point) {
            return polar ? std::hypot(point.x, point.y, point.z) : -point.z;
        };
        std::map<std::array<double, 3>, Point> cells;
        for (const Point& point : cloud) {
            const std::array direction = {
                std::floor(to_degrees(std::atan2(point.y, point.x)) / 5),
                std::floor(to_degrees(std::atan2(point.z, std::hypot(point.x, point.y))) / 5), 0.0};
            const std::array cube = {std::floor(point.x / 1.5), std::floor(point.y / 1.5),
                                     std::floor(point.z / 0.75)};
            Point& kept = cells.try_emplace(polar ? direction : cube, point).first->second;
            if (cost(point) < cost(kept)) kept = point;
        }
        Cloud expected;
        for (const auto& [cell, point] : cells) expected.push_back(point);
        ParameterValues settings;
        settings.set(kGroundRemoval, "none")
            .set(kThinningFilter, polar ? "polar" : "cartesian")
            .set(kThinningAngle, 5.0);
        const PreparedScan scan = prepare_scan(cloud, settings);
        EXPECT_LT(expected.size(), cloud.size() / 3);
        EXPECT_EQ(labels_of(scan.structure()), labels_of(expected));
        EXPECT_TRUE(scan.ground().empty());
        EXPECT_EQ(scan.cloud.size(), cloud.size());
    }
}

}  // namespace
}  // namespace loopscope::test
