#include "core/evaluation/protocol.h"

#include <fmt/format.h>

#include <array>

#include "core/geometry/growing_tree.h"

namespace loopscope {
namespace {

double straight_m(const Pose& a, const Pose& b) {
    return (a.translation() - b.translation()).norm();
}

}  // namespace

std::vector<int> select_keyframes(const std::vector<Pose>& poses, double spacing_m) {
    std::vector<int> keyframes;
    for (int scan = 0; scan < std::ssize(poses); ++scan) {
        if (keyframes.empty() || straight_m(poses[scan], poses[keyframes.back()]) >= spacing_m) {
            keyframes.push_back(scan);
        }
    }
    return keyframes;
}

Schedule schedule_within(const std::vector<Pose>& poses, const Settings& settings) {
    const std::vector<int> keyframes = select_keyframes(poses, settings[kSpacing]);
    const double exclude_m = settings[kExclude];
    Schedule schedule{keyframes, keyframes};
    std::vector<double> travel_m(keyframes.size());
    int eligible = 0;
    for (int query = 0; query < std::ssize(keyframes); ++query) {
        if (query > 0) {
            travel_m[query] = travel_m[query - 1] +
                              straight_m(poses[keyframes[query]], poses[keyframes[query - 1]]);
        }
        while (eligible < query && travel_m[query] - travel_m[eligible] >= exclude_m) ++eligible;
        schedule.eligible.push_back(eligible);
    }
    return schedule;
}

Schedule schedule_against(const std::vector<Pose>& poses, const std::vector<Pose>& map_poses,
                          const Settings& settings) {
    Schedule schedule{select_keyframes(poses, settings[kSpacing]),
                      select_keyframes(map_poses, settings[kMapSpacing])};
    schedule.eligible.assign(schedule.queries.size(), static_cast<int>(schedule.database.size()));
    return schedule;
}

double place_distance_m(const Pose& a, const Pose& b, const Settings& settings) {
    const Eigen::Vector3d apart = a.translation() - b.translation();
    return settings[kDistance] == "planar" ? apart.head<2>().norm() : apart.norm();
}

std::vector<NearestPlace> nearest_places(const Schedule& schedule, const std::vector<Pose>& poses,
                                         const std::vector<Pose>& database_poses,
                                         const Settings& settings) {
    // The tree works in float about a nearby origin, and only proposes: doubles decide.
    constexpr int kProposals = 4;
    const float height_weight = settings[kDistance] == "planar" ? 0 : 1;
    const auto key_of = [&](const Pose& pose) {
        const Eigen::Vector3f place = (pose.translation() - poses[0].translation()).cast<float>();
        return std::array{place.x(), place.y(), place.z() * height_weight};
    };
    GrowingTree tree(3);
    std::vector<NearestPlace> places(schedule.queries.size());
    for (std::size_t query = 0; query < places.size(); ++query) {
        while (tree.size() < schedule.eligible[query]) {
            tree.add(key_of(database_poses[schedule.database[tree.size()]]));
        }
        const Pose& pose = poses[schedule.queries[query]];
        for (const Neighbour& near : tree.nearest(key_of(pose), kProposals, tree.size())) {
            const int scan = schedule.database[near.entry];
            const double distance_m = place_distance_m(pose, database_poses[scan], settings);
            NearestPlace& place = places[query];
            if (place.scan < 0 || distance_m < place.distance_m) place = {scan, distance_m};
        }
    }
    return places;
}

std::string describe_protocol(const Settings& settings, bool against_map) {
    return fmt::format("keyframes every {} m, {}, true within {} m ({})", settings[kSpacing],
                       against_map ? fmt::format("map every {} m", settings[kMapSpacing])
                                   : fmt::format("last {} m excluded", settings[kExclude]),
                       settings[kRadius], settings[kDistance]);
}

}  // namespace loopscope
