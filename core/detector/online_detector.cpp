#include "core/detector/online_detector.h"

#include <fmt/format.h>
#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/config/parameter_file.h"
#include "core/config/presets.h"
#include "core/evaluation/gates.h"
#include "core/geometry/valid_points.h"
#include "core/mapping/consistency/consistency_check.h"
#include "core/pipeline/verification.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

const DriveFacts kOnlineFacts{.has_odometry = true, .can_gather = true};

ResolvedConfig load_config(const std::filesystem::path& file) {
    UserConfig user_config;
    apply_parameter_file(file, user_config);
    const ResolvedConfig config(user_config, kOnlineFacts);
    const ParameterValues& values = config.values;
    const MethodInfo& method = *config.method;
    const auto refuse_if = [&](bool is_so, const std::string& problem) {
        if (is_so) throw InputError(file, problem);
    };
    const std::string remedy =
        " Write the file with `loopscope-cli export DRIVE --parameters FILE`.";
    refuse_if(
        method.read_results != nullptr || config.is_audit(),
        "it judges results that were computed elsewhere, and cannot run online. Choose a method.");
    refuse_if(find_preset(user_config.preset).measures_scans,
              fmt::format("the preset {} needs a drive to measure.{}", user_config.preset, remedy));
    refuse_if(values[kAcceptRule] != "fixed", "it has no fixed threshold." + remedy);
    refuse_if(config.needs_model() && values[*method.model_training->file].empty() &&
                  !method.has_trainer(),
              fmt::format("it names no {}.{}",
                          method.model_training ? method.model_training->noun : "", remedy));
    refuse_if(values[kFuture] || values[kThinning] > 0,
              fmt::format(
                  "{} and {} are for evaluation only. Remove them, or the protocol that sets them.",
                  kFuture.name, kThinning.name));
    refuse_if(values[kLevelling] == "extrinsic",
              "it levels by an extrinsic, which a Detector does not have. Turn the scans upright "
              "first, and set sensor.levelling to none.");
    return config;
}

ModelPointer load_model(const ResolvedConfig& config) {
    Job job;
    return config.needs_model() ? make_model(config, {}, job) : nullptr;
}

}  // namespace

OnlineDetector::OnlineDetector(const std::filesystem::path& parameter_file)
    : config_(load_config(parameter_file)),
      pipeline_(config_, load_model(config_)),
      map_(make_map()) {}

std::unique_ptr<OnlineDetector::Map> OnlineDetector::make_map() const {
    return std::unique_ptr<Map>(
        new Map{ExclusionWindow(config_.values), pipeline_.method().make_index()});
}

Cloud OnlineDetector::gather(const Cloud& cloud, const Pose& odometry, Queries& queries,
                             bool is_wanted) const {
    const ParameterValues& values = config_.values;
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
    const ParameterValues& values = config_.values;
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

std::shared_ptr<const PreparedScan> OnlineDetector::prepare(const StoredKeyframe& keyframe) const {
    return std::make_shared<const PreparedScan>(
        prepare_scan(keyframe.cloud, config_.values, keyframe.odometry.linear().row(2)));
}

OnlineDetector::Query OnlineDetector::describe(const StoredKeyframe& keyframe) const {
    const auto scan = prepare(keyframe);
    return {scan, std::make_shared<const DescribedScan>(
                      DescribedScan{.descriptor = pipeline_.method().describe(*scan, nullptr),
                                    .T_level_sensor = scan->T_level_sensor})};
}

Ranking OnlineDetector::rank(const Query& query, int eligible, Map& map, Queries& queries) const {
    const Descriptor& descriptor = *query.described->descriptor;
    if (map.index) {
        for (; map.indexed < eligible; ++map.indexed)
            map.index->add(map.described[map.indexed]->descriptor);
        queries.compared.push_back(pipeline_.compare_shortlist(
            descriptor, pipeline_.shortlist(*map.index, descriptor, eligible, eligible),
            map.described, Job()));
    } else {
        std::vector<int> entries(eligible);
        std::iota(entries.begin(), entries.end(), 0);
        queries.compared.push_back(
            pipeline_.compare_exhaustively(descriptor, entries, map.described, eligible, Job()));
    }
    return pipeline_.rank(queries.compared, queries.compared.back().candidates);
}

std::optional<Loop> OnlineDetector::match(const StoredKeyframe& keyframe, const Query& query,
                                          int eligible, Map& map, Queries& queries,
                                          bool wants_loop) const {
    const ParameterValues& values = config_.values;
    const Ranking ranking = rank(query, eligible, map, queries);
    Loop loop{.query = static_cast<int>(keyframe.scan),
              .match = ranking.entries.empty() ? -1 : map.scans[ranking.entries[0]],
              .distance = ranking.best.distance};
    const Loop previous = std::exchange(queries.previous, loop);
    queries.last_keyframe = keyframe.odometry;
    if (!wants_loop || !loop.has_match() || !(loop.distance <= values[*config_.method->threshold]))
        return std::nullopt;

    const int entry = ranking.entries[0];
    std::shared_ptr<const PreparedScan> loaded;
    const auto match_scan = [&] {
        return loaded ? loaded : loaded = prepare(map.file.read(entry));
    };
    loop.pose = pipeline_.estimate_pose(
        *query.described, [&] { return query.scan; }, *map.described[entry], match_scan,
        ranking.best);
    if (values[kRefine])
        loop.fit = verify_pose(*query.scan, *match_scan(), loop.pose, values, Job());
    const auto apart_m =
        &queries == &map.own
            ? std::optional(place_distance_m(keyframe.odometry, map.odometry[entry], values))
            : std::nullopt;
    if (rejection_of(loop, &previous, map.scans, apart_m, values)) return std::nullopt;
    if (!values[kOnlineConsistency] || &queries != &map.own) return loop;
    const std::optional<Pose> registered = confirm(loop, *query.scan, *match_scan(), entry, map);
    if (!registered) return std::nullopt;
    loop.pose = PoseEstimate{*registered};
    return loop;
}

/// Checks the newest keyframe's loop against the odometry and the earlier loops. Returns its
/// registered pose if it is confirmed.
std::optional<Pose> OnlineDetector::confirm(const Loop& loop, const PreparedScan& query,
                                            const PreparedScan& match, int entry, Map& map) const {
    const Job job;
    const LoopCandidate candidate{
        static_cast<int>(map.scans.size()) - 1, entry, loop.pose,
        register_loop(RegistrationScan(query), RegistrationScan(match), loop.pose, job)};
    if (!candidate.registers()) return std::nullopt;
    map.distinct_loops.push_back(candidate);
    const ConsistencyVerdict verdict =
        check_consistency(map.odometry, map.distinct_loops, job).verdicts.back();
    if (!candidate.is_distinct()) map.distinct_loops.pop_back();
    return verdict.outcome == Consistency::confirmed ? verdict.T_match_query : std::nullopt;
}

std::optional<Loop> OnlineDetector::add_keyframe(const StoredKeyframe& keyframe, Map& map,
                                                 bool wants_loop) const {
    const Query query = describe(keyframe);
    map.file.add(keyframe);
    const std::size_t current = map.scans.size();
    map.scans.push_back(static_cast<int>(keyframe.scan));
    map.odometry.push_back(keyframe.odometry);
    map.described.push_back(query.described);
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
    map->own.scans = read_map_file(file, [&](StoredKeyframe keyframe) {
        // The consistency check needs the map's own loops, so they are found again.
        add_keyframe(keyframe, *map, config_.values[kOnlineConsistency]);
    });
    map_ = std::move(map);
}

}  // namespace loopscope
