#include "core/study/deploy/online_detector.h"

#include <fmt/format.h>
#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/evaluation/gates.h"
#include "core/io/scan.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"
#include "core/study/parameter_file.h"
#include "core/study/presets.h"
#include "core/study/training/trainer_process.h"
#include "core/study/whole_row.h"

namespace loopscope {
namespace {

const DriveFacts kOnlineFacts{.has_odometry = true, .can_gather = true};

Setup load_setup(const std::filesystem::path& file) {
    Configuration configuration;
    apply_parameter_file(file, configuration);
    const Setup setup(configuration, kOnlineFacts);
    const Settings& values = setup.values;
    const MethodInfo& method = *setup.method;
    const auto refuse_if = [&](bool is_so, const std::string& problem) {
        if (is_so) throw InputError(file, problem);
    };
    const std::string remedy =
        " Write the file with `loopscope-cli export DRIVE --parameters FILE`.";
    refuse_if(
        method.read_results != nullptr || setup.is_audit(),
        "it judges results that were computed elsewhere, and cannot run online. Choose a method.");
    refuse_if(
        find_preset(configuration.preset).measures_scans,
        fmt::format("the preset {} needs a drive to measure.{}", configuration.preset, remedy));
    refuse_if(values[kAcceptRule] != "fixed", "it has no fixed threshold." + remedy);
    refuse_if(
        setup.learns() && values[*method.learning->file].empty() && !training::has_trainer(method),
        fmt::format("it names no {}.{}", method.learning ? method.learning->noun : "", remedy));
    refuse_if(values[kFuture] || values[kThinning] > 0,
              fmt::format(
                  "{} and {} are for evaluation only. Remove them, or the protocol that sets them.",
                  kFuture.name, kThinning.name));
    refuse_if(values[kLevelling] == "extrinsic",
              "it levels by an extrinsic, which a Detector does not have. Turn the scans upright "
              "first, and set sensor.levelling to none.");
    return setup;
}

ModelPointer load_model(const Setup& setup) {
    Job job;
    return setup.learns() ? make_model(setup, {}, job) : nullptr;
}

}  // namespace

OnlineDetector::OnlineDetector(const std::filesystem::path& parameter_file)
    : setup_(load_setup(parameter_file)),
      method_(setup_.method->make(setup_.values, load_model(setup_))),
      map_(make_map()) {}

std::unique_ptr<OnlineDetector::Map> OnlineDetector::make_map() const {
    return std::unique_ptr<Map>(new Map{Exclusion(setup_.values), method_->make_index()});
}

Cloud OnlineDetector::gather(const Cloud& cloud, const Pose& odometry, Queries& queries,
                             bool is_wanted) const {
    const Settings& values = setup_.values;
    auto& frames = queries.frames;
    const bool is_kept = frames.empty() || is_keyframe_due(queries.odometry[frames.rbegin()->first],
                                                           odometry, lidar_frame_step_m(values));
    const std::size_t current = queries.odometry.size();
    queries.odometry.push_back(odometry);
    if (is_kept || is_wanted)
        frames[current] = std::make_shared<const Cloud>(voxel_filter(cloud, lidar_voxel_m(values)));
    const auto points = [&](std::size_t frame) {
        return frames.contains(frame) ? frames[frame] : nullptr;
    };
    Cloud gathered = is_wanted ? without_repeats(gather_points({queries.odometry, points}, values),
                                                 lidar_voxel_m(values))
                                     .cloud
                               : Cloud();
    if (!is_kept) frames.erase(current);
    // Frames lie at least a step apart, so older ones are beyond the history.
    while (static_cast<double>(frames.size()) >
           values[kImitateHistory] / lidar_frame_step_m(values) + 2)
        frames.erase(frames.begin());
    return gathered;
}

std::optional<StoredKeyframe> OnlineDetector::take_scan(Cloud cloud, const Pose& odometry,
                                                        Queries& queries) const {
    const Settings& values = setup_.values;
    const std::int64_t scan = queries.scans++;
    keep_valid_points(cloud);
    if (cloud.empty()) return std::nullopt;
    const double turn_deg = &queries == &map_->own ? values[kTurn] : 0;
    const bool is_keyframe =
        !queries.last_keyframe ||
        is_keyframe_due(*queries.last_keyframe, odometry, values[kSpacing], turn_deg);
    if (values[kImitate]) cloud = gather(cloud, odometry, queries, is_keyframe);
    if (!is_keyframe || cloud.empty()) return std::nullopt;
    return StoredKeyframe{scan, odometry, std::move(cloud)};
}

PreparedScan OnlineDetector::prepare(const StoredKeyframe& keyframe) const {
    return prepare_scan(keyframe.cloud, setup_.values, keyframe.odometry.linear().row(2));
}

OnlineDetector::Query OnlineDetector::describe(const StoredKeyframe& keyframe) const {
    Query query{prepare(keyframe)};
    query.description = {.descriptor = method_->describe(query.scan, nullptr),
                         .T_level_sensor = query.scan.T_level_sensor};
    return query;
}

Ranking OnlineDetector::rank(const Query& query, int eligible, Map& map, Queries& queries) const {
    const Descriptor& descriptor = *query.description.descriptor;
    std::vector<int> entries(map.index ? 0 : eligible);
    std::iota(entries.begin(), entries.end(), 0);
    if (map.index) {
        for (; map.indexed < eligible; ++map.indexed)
            map.index->add(map.descriptions[map.indexed].descriptor);
        for (const Neighbour& found : map.index->shortlist(
                 descriptor, std::max(setup_.candidates(), ranking_depth(eligible)), eligible))
            entries.push_back(found.entry);
        entries.resize(std::min<std::size_t>(entries.size(), setup_.candidates()));
    }
    std::vector<Candidate> row;
    for (const int entry : entries)
        row.push_back(
            {entry, method_->compare(descriptor, *map.descriptions[entry].descriptor, nullptr)});
    queries.compared.push_back(map.index ? all_listed(std::move(row), setup_)
                                         : summarise_row(std::move(row), ranking_depth(eligible)));
    return rank_candidates(*method_, queries.compared, queries.compared.back().candidates);
}

std::optional<Loop> OnlineDetector::match(const StoredKeyframe& keyframe, const Query& query,
                                          int eligible, Map& map, Queries& queries,
                                          bool wants_loop) const {
    const Settings& values = setup_.values;
    const Ranking ranking = rank(query, eligible, map, queries);
    Loop loop{.query = static_cast<int>(keyframe.scan),
              .match = ranking.entries.empty() ? -1 : map.scans[ranking.entries[0]],
              .distance = ranking.best.distance};
    const Loop previous = std::exchange(queries.previous, loop);
    queries.last_keyframe = keyframe.odometry;
    if (!wants_loop || !loop.has_match() || !(loop.distance <= values[*setup_.method->threshold]))
        return std::nullopt;

    const int entry = ranking.entries[0];
    const Description& found = map.descriptions[entry];
    std::shared_ptr<const PreparedScan> found_scan;
    const auto match_scan = [&] {
        return found_scan ? found_scan
                          : found_scan =
                                std::make_shared<const PreparedScan>(prepare(map.file.read(entry)));
    };
    const auto query_scan = [&] {
        return std::shared_ptr<const PreparedScan>(std::shared_ptr<void>(), &query.scan);
    };
    if (const auto estimate =
            method_->estimate_pose({query.description.descriptor.get(), query_scan},
                                   {found.descriptor.get(), match_scan}, ranking.best, nullptr))
        loop.pose = to_sensor_frames(*estimate, query.scan.T_level_sensor, found.T_level_sensor);
    if (values[kRefine])
        loop.fit = verify_pose(query.scan, *match_scan(), loop.pose, values, Job());
    const auto apart_m =
        &queries == &map.own
            ? std::optional(place_distance_m(keyframe.odometry, map.odometry[entry], values))
            : std::nullopt;
    if (rejection_of(loop, &previous, map.scans, apart_m, values)) return std::nullopt;
    return loop;
}

std::optional<Loop> OnlineDetector::add_keyframe(const StoredKeyframe& keyframe, Map& map,
                                                 bool wants_loop) const {
    const Query query = describe(keyframe);
    map.file.add(keyframe);
    const std::size_t current = map.scans.size();
    map.scans.push_back(static_cast<int>(keyframe.scan));
    map.odometry.push_back(keyframe.odometry);
    map.descriptions.push_back(query.description);
    map.exclusion.add_keyframe(keyframe.odometry);
    std::size_t old_enough = current;
    while (old_enough > 0 && !map.exclusion.are_far_enough(old_enough - 1, current)) --old_enough;
    return match(keyframe, query, map.exclusion.next_eligible(static_cast<int>(old_enough)), map,
                 map.own, wants_loop);
}

std::optional<Loop> OnlineDetector::add(Cloud cloud, const Pose& odometry) {
    const auto keyframe = take_scan(std::move(cloud), odometry, map_->own);
    return keyframe ? add_keyframe(*keyframe, *map_, true) : std::nullopt;
}

std::optional<Loop> OnlineDetector::locate(Cloud cloud, const Pose& odometry) {
    const auto keyframe = take_scan(std::move(cloud), odometry, map_->visitors);
    return keyframe ? match(*keyframe, describe(*keyframe), static_cast<int>(keyframes()), *map_,
                            map_->visitors, true)
                    : std::nullopt;
}

void OnlineDetector::save_map(const std::filesystem::path& file) const {
    map_->file.save(file, map_->own.scans);
}

void OnlineDetector::load_map(const std::filesystem::path& file) {
    std::unique_ptr<Map> map = make_map();
    map->own.scans =
        read_map_file(file, [&](StoredKeyframe keyframe) { add_keyframe(keyframe, *map, false); });
    map_ = std::move(map);
}

}  // namespace loopscope
