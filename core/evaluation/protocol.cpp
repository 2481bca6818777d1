#include "core/evaluation/protocol.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/evaluation/exclusion_window.h"
#include "core/evaluation/named_protocols.h"
#include "core/geometry/incremental_kd_tree.h"

namespace loopscope {
namespace {

double straight_m(const Pose& a, const Pose& b) {
    return (a.translation() - b.translation()).norm();
}

std::vector<double> travel_to_each_m(const std::vector<Pose>& poses,
                                     const std::vector<int>& scans) {
    std::vector<double> travel_m(scans.size());
    for (std::size_t i = 1; i < scans.size(); ++i)
        travel_m[i] = travel_m[i - 1] + straight_m(poses[scans[i]], poses[scans[i - 1]]);
    return travel_m;
}

}  // namespace

bool is_keyframe_due(const Pose& last_keyframe, const Pose& pose, double spacing_m,
                     double turn_deg) {
    return straight_m(pose, last_keyframe) >= spacing_m ||
           (turn_deg > 0 &&
            Eigen::AngleAxisd(last_keyframe.linear().transpose() * pose.linear()).angle() >=
                to_radians(turn_deg));
}

bool is_keyframe_due(const Pose& last_keyframe, const Pose& pose, const ParameterValues& settings,
                     SummedMotion& summed) {
    const std::string rule = settings[kKeyframeRule];
    if (rule == "straight")
        return is_keyframe_due(last_keyframe, pose, settings[kSpacing], settings[kTurn]);
    const double limit_rad = settings[kTurn] > 0 ? to_radians(settings[kTurn]) : HUGE_VAL;
    const Pose step =
        (rule == "summed" ? summed.last_scan.value_or(last_keyframe) : last_keyframe).inverse() *
        pose;
    const Eigen::Vector3d turns_rad = euler_angles_of(step).cwiseAbs();
    if (rule == "per-axis")
        return step.translation().norm() >= settings[kSpacing] || turns_rad.maxCoeff() >= limit_rad;
    summed = {pose, summed.travel_m + step.translation().norm(), summed.turn_rad + turns_rad.sum()};
    const bool is_due = summed.travel_m > settings[kSpacing] || summed.turn_rad > limit_rad;
    if (is_due) summed = {};
    return is_due;
}

std::vector<int> select_keyframes(const std::vector<Pose>& poses, double spacing_m,
                                  double turn_deg) {
    std::vector<int> keyframes;
    for (int scan = 0; scan < std::ssize(poses); ++scan) {
        if (keyframes.empty() ||
            is_keyframe_due(poses[keyframes.back()], poses[scan], spacing_m, turn_deg)) {
            keyframes.push_back(scan);
        }
    }
    return keyframes;
}

bool is_too_soon(std::int64_t last_ns, std::int64_t stamp_ns, const ParameterValues& settings) {
    return std::abs(static_cast<long double>(stamp_ns) - last_ns) < 1e9 * settings[kScanInterval];
}

Schedule schedule_within(const std::vector<Pose>& poses, const ParameterValues& settings,
                         std::span<const std::int64_t> stamps_ns) {
    std::vector<int> keyframes;
    SummedMotion summed;
    for (int scan = 0, last = 0; scan < std::ssize(poses); ++scan) {
        if (scan > 0 && !stamps_ns.empty() &&
            is_too_soon(stamps_ns[last], stamps_ns[scan], settings))
            continue;
        last = scan;
        if (scan == 0 || is_keyframe_due(poses[keyframes.back()], poses[scan], settings, summed))
            keyframes.push_back(scan);
    }
    const double thin_m = settings[kThinning];
    Schedule schedule{keyframes, thin_m > 0 ? select_keyframes(poses, thin_m) : keyframes};
    ExclusionWindow exclusion(settings);
    for (const int scan : keyframes) exclusion.add_keyframe(poses[scan]);

    // A database scan between two keyframes counts as being at the later one.
    const auto keyframe_of = [&](int scan) {
        return std::min(std::ranges::lower_bound(keyframes, scan) - keyframes.begin(),
                        std::ssize(keyframes) - 1);
    };
    schedule.query_travel_m = exclusion.travel_m();
    for (const int scan : schedule.database)
        schedule.database_travel_m.push_back(schedule.query_travel_m[keyframe_of(scan)]);
    const auto leading_entries = [&](const auto& holds) {
        return static_cast<int>(std::ranges::partition_point(schedule.database, holds) -
                                schedule.database.begin());
    };
    for (std::ptrdiff_t query = 0; query < std::ssize(keyframes); ++query) {
        schedule.eligible.push_back(exclusion.next_eligible(leading_entries(
            [&](int scan) { return exclusion.are_far_enough(keyframe_of(scan), query); })));
        if (!settings[kFuture]) continue;
        schedule.later.push_back(leading_entries(
            [&](int scan) { return !exclusion.are_far_enough(query, keyframe_of(scan)); }));
    }
    return schedule;
}

Schedule schedule_against(const std::vector<Pose>& poses, const std::vector<Pose>& map_poses,
                          const ParameterValues& settings) {
    Schedule schedule{select_keyframes(poses, settings[kSpacing]),
                      select_keyframes(map_poses, settings[kMapSpacing])};
    schedule.eligible.assign(schedule.queries.size(), static_cast<int>(schedule.database.size()));
    schedule.query_travel_m = travel_to_each_m(poses, schedule.queries);
    schedule.database_travel_m = travel_to_each_m(map_poses, schedule.database);
    return schedule;
}

double place_distance_m(const Pose& a, const Pose& b, const ParameterValues& settings) {
    const Eigen::Vector3d apart = a.translation() - b.translation();
    return settings[kDistance] == "planar" ? apart.head<2>().norm() : apart.norm();
}

std::vector<NearestPlace> nearest_places(const Schedule& schedule, const std::vector<Pose>& poses,
                                         const std::vector<Pose>& database_poses,
                                         const ParameterValues& settings) {
    // The tree works in float about a nearby origin, and only proposes: doubles decide.
    constexpr int kProposals = 4;
    const float height_weight = settings[kDistance] == "planar" ? 0 : 1;
    const auto key_of = [&](const Pose& pose) {
        const Eigen::Vector3f place = (pose.translation() - poses[0].translation()).cast<float>();
        return std::array{place.x(), place.y(), place.z() * height_weight};
    };
    IncrementalKdTree tree(3);
    std::vector<NearestPlace> places(schedule.queries.size());
    for (std::size_t query = 0; query < places.size(); ++query) {
        while (tree.size() < schedule.span(query)) {
            tree.add(key_of(database_poses[schedule.database[tree.size()]]));
        }
        const Pose& pose = poses[schedule.queries[query]];
        for (const Neighbour& near :
             tree.nearest(key_of(pose), kProposals + schedule.barred(query), tree.size())) {
            if (!schedule.allows(query, near.entry)) continue;
            const int scan = schedule.database[near.entry];
            const double distance_m = place_distance_m(pose, database_poses[scan], settings);
            NearestPlace& place = places[query];
            if (place.scan < 0 || distance_m < place.distance_m) place = {scan, distance_m};
        }
    }
    return places;
}

std::string describe_protocol(const ParameterValues& settings, bool against_map) {
    std::string text =
        settings[kProtocolName] == "default" ? "" : settings[kProtocolName] + " protocol: ";
    text += settings[kSpacing] > 0 ? fmt::format("keyframes every {} m", settings[kSpacing])
                                   : "every scan";
    if (!against_map && settings[kSpacing] > 0 && settings[kTurn] > 0)
        text += fmt::format(" or {}°", settings[kTurn]);
    if (!against_map && settings[kKeyframeRule] != "straight")
        text += " (" + settings[kKeyframeRule] + ")";
    if (!against_map && settings[kScanInterval] > 0)
        text += fmt::format(", scans at least {} s apart", settings[kScanInterval]);
    if (const double map_m = settings[against_map ? kMapSpacing : kThinning];
        against_map || map_m > 0)
        text += fmt::format(", map every {} m", map_m);
    if (!against_map) {
        const char* side = settings[kFuture] ? "nearest" : "last";
        if (settings[kExclude] > 0)
            text += fmt::format(", {} {} m excluded", side, settings[kExclude]);
        if (settings[kExcludeKeyframes] > 0)
            text += fmt::format(", {} {} keyframes excluded", side, settings[kExcludeKeyframes]);
        if (settings[kRefresh] > 1)
            text += fmt::format(", database refreshed every {} queries", settings[kRefresh]);
        if (settings[kFuture]) text += ", future included";
    }
    text += fmt::format(", true within {} m ({})", settings[kRadius], settings[kDistance]);
    return settings[kRecallRule] == "lenient" ? text + ", lenient recall" : text;
}

}  // namespace loopscope
