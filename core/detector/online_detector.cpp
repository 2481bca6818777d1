#include "core/detector/online_detector.h"

#include <fmt/format.h>
#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/config/parameter_file.h"
#include "core/config/presets.h"
#include "core/evaluation/gates.h"
#include "core/geometry/valid_points.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

const DriveFacts kOnlineFacts{.has_odometry = true, .can_accumulate = true};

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
    std::unique_ptr<Map> map(
        new Map{ExclusionWindow(config_.values), pipeline_.method().make_index()});
    if (config_.values[kOnlineConsistency]) {
        map->check.emplace();
        map->visitor_check.emplace();
    }
    if (config_.score == Score::relative) map->places.emplace(config_.values[kRadius]);
    return map;
}

Cloud OnlineDetector::accumulate(const Cloud& cloud, const Pose& odometry, Queries& queries,
                                 bool is_wanted) const {
    const ParameterValues& values = config_.values;
    auto& frames = queries.frames;
    const bool is_kept =
        frames.empty() || is_keyframe_due(queries.odometry[frames.rbegin()->first], odometry,
                                          lidar_frame_step_m(values), values[kImitateTurn]);
    const std::size_t current = queries.odometry.size();
    queries.odometry.push_back(odometry);
    if (is_kept || is_wanted)
        frames[current] = std::make_shared<const Cloud>(voxel_filter(cloud, lidar_voxel_m(values)));
    const auto points = [&](std::size_t frame) {
        return frames.contains(frame) ? frames[frame] : nullptr;
    };
    Cloud submap = is_wanted
                       ? without_repeats(accumulate_points({queries.odometry, points}, values),
                                         lidar_voxel_m(values))
                             .cloud
                       : Cloud();
    if (!is_kept) frames.erase(current);
    while (static_cast<double>(frames.size()) > max_lidar_frames(values))
        frames.erase(frames.begin());
    return submap;
}

std::optional<OnlineDetector::Keyframe> OnlineDetector::take_scan(Cloud cloud, const Pose& odometry,
                                                                  Queries& queries) const {
    const ParameterValues& values = config_.values;
    const std::int64_t scan = queries.scans++;
    keep_valid_points(cloud);
    if (cloud.empty()) return std::nullopt;
    const bool is_own = &queries == &map_->own;
    const Pose pose = !map_->check ? odometry
                      : is_own     ? map_->check->odometry().add(cloud, odometry)
                                   : map_->visitor_check->odometry().add(cloud, odometry);
    const bool is_keyframe =
        !queries.last_keyframe ||
        (is_own ? is_keyframe_due(*queries.last_keyframe, pose, values, queries.since_keyframe)
                : is_keyframe_due(*queries.last_keyframe, pose, values[kSpacing]));
    if (values[kImitate]) cloud = accumulate(cloud, pose, queries, is_keyframe);
    if (!is_keyframe || cloud.empty()) return std::nullopt;
    return Keyframe{{scan, odometry, std::move(cloud)}, pose};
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
    std::vector<int> shortlist;
    if (map.index) {
        for (; map.indexed < eligible; ++map.indexed)
            map.index->add(map.described[map.indexed]->descriptor);
        shortlist = pipeline_.shortlist(*map.index, descriptor, eligible, eligible);
        queries.compared.push_back(
            pipeline_.compare_shortlist(descriptor, shortlist, map.described, Job()));
    } else {
        std::vector<int> entries(eligible);
        std::iota(entries.begin(), entries.end(), 0);
        queries.compared.push_back(
            pipeline_.compare_exhaustively(descriptor, entries, map.described, eligible, Job()));
    }
    return pipeline_.rank(queries.compared, queries.compared.back(), shortlist, eligible);
}

/// It stops comparing once the score is over the threshold.
RelativeScore OnlineDetector::relative_score(const Query& query, const Ranking& ranking,
                                             int eligible, const Map& map,
                                             const Queries& queries) const {
    const RelativeScorer scorer(config_, pipeline_.method());
    const KeyframeView keyframes{map.scans, map.exclusion.travel_m(), map.described};
    return scorer.score({*query.described->descriptor, ranking, queries.compared, keyframes,
                         &queries == &map.own ? keyframes : KeyframeView()},
                        scorer.other_places(ranking, keyframes.travel_m, eligible, *map.places),
                        config_.values[*config_.method->relative_threshold]);
}

/// Takes the best match of the latest keyframe.
void OnlineDetector::link(int best_entry, Map& map) {
    if (!map.places) return;
    const std::vector<double>& travel_m = map.exclusion.travel_m();
    map.best_entries.push_back(best_entry);
    map.places->add(travel_m.back(),
                    best_entry >= 0 ? std::optional(travel_m[best_entry]) : std::nullopt);
}

std::optional<Loop> OnlineDetector::match(const Keyframe& keyframe, const Query& query,
                                          int eligible, Map& map, Queries& queries,
                                          bool wants_loop) const {
    const ParameterValues& values = config_.values;
    const Ranking ranking = rank(query, eligible, map, queries);
    Loop loop{.query = static_cast<int>(keyframe.scan),
              .match = ranking.entries.empty() ? -1 : map.scans[ranking.entries[0]],
              .distance = ranking.best.distance};
    if (wants_loop && loop.has_match() && map.places)
        loop.relative = relative_score(query, ranking, eligible, map, queries);
    if (&queries == &map.own) link(loop.has_match() ? ranking.entries[0] : -1, map);
    const Loop previous = std::exchange(queries.previous, loop);
    queries.last_keyframe = keyframe.corrected;
    if (!wants_loop || !loop.has_match()) return std::nullopt;
    const int entry = ranking.entries[0];
    OnlineCheck* check = &queries == &map.own && map.check ? &*map.check : nullptr;
    VisitorCheck* visit = &queries != &map.own && map.check ? &*map.visitor_check : nullptr;
    LoopCandidate candidate{static_cast<int>(map.scans.size()) - 1, entry};
    const auto turned_away = [&] {
        if (check != nullptr) check->add_unaccepted(candidate);
        if (visit != nullptr) visit->add_match(candidate, std::nullopt);
        return std::nullopt;
    };
    if (!loop.is_within({values[config_.method->threshold_on(config_.score)], config_.score}))
        return turned_away();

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
    if (rejection_of(loop, &previous, map.scans, apart_m, values)) return turned_away();
    if (!map.check) return loop;
    const RegistrationOptions options = RegistrationOptions::for_verdicts(values);
    candidate.estimate = loop.pose;
    candidate.registration =
        register_pair(RegistrationScan(*query.scan, options),
                      RegistrationScan(*match_scan(), options), loop.pose, options, Job());
    return check != nullptr ? check->add_loop(loop, candidate) : visit->add_match(candidate, loop);
}

int OnlineDetector::store(const Keyframe& keyframe, const Query& query, Map& map) const {
    map.file.add(keyframe);
    const std::size_t current = map.scans.size();
    map.scans.push_back(static_cast<int>(keyframe.scan));
    map.odometry.push_back(keyframe.odometry);
    map.described.push_back(query.described);
    map.exclusion.add_keyframe(keyframe.corrected);
    if (map.check) map.check->add_keyframe(keyframe.corrected);
    std::size_t old_enough = current;
    while (old_enough > 0 && !map.exclusion.are_far_enough(old_enough - 1, current)) --old_enough;
    return map.exclusion.next_eligible(static_cast<int>(old_enough));
}

std::optional<Loop> OnlineDetector::add(Cloud cloud, const Pose& odometry) {
    if (map_->is_cloud)
        throw UsageError(
            "The map is a merged cloud, which takes no further scans. Use locate, or another "
            "Detector.");
    const auto keyframe = take_scan(std::move(cloud), odometry, map_->own);
    if (!keyframe) return std::nullopt;
    const Query query = describe(*keyframe);
    return match(*keyframe, query, store(*keyframe, query, *map_), *map_, map_->own, true);
}

std::vector<Loop> OnlineDetector::take_late_loops() {
    return map_->check ? map_->check->take_late_loops() : std::vector<Loop>();
}

std::optional<Loop> OnlineDetector::locate(Cloud cloud, const Pose& odometry) {
    const auto keyframe = take_scan(std::move(cloud), odometry, map_->visitors);
    if (!keyframe || keyframes() == 0) return std::nullopt;
    if (map_->check)
        map_->visitor_check->add_keyframe(keyframe->corrected, *map_->check->back_end());
    return match(*keyframe, describe(*keyframe), static_cast<int>(keyframes()), *map_,
                 map_->visitors, true);
}

std::vector<Loop> OnlineDetector::take_late_locations() {
    return map_->check ? map_->visitor_check->take_late_loops() : std::vector<Loop>();
}

std::optional<Pose> OnlineDetector::keyframe_pose(std::int64_t scan) const {
    const auto found = std::ranges::lower_bound(map_->scans, scan);
    if (found == map_->scans.end() || *found != scan) return std::nullopt;
    return map_->odometry[found - map_->scans.begin()];
}

void OnlineDetector::save_map(const std::filesystem::path& file) const {
    if (map_->is_cloud)
        return map_->file.save(file, map_->own.scans,
                               CheckRecord{.poses = map_->odometry, .is_cloud = true});
    map_->file.save(file, map_->own.scans,
                    map_->check ? std::optional(map_->check->record()) : std::nullopt,
                    map_->best_entries);
}

/// The check needs the map's own steps and loops, so those of a map that has none are found again.
void OnlineDetector::replay(MapFile& file, Map& map) const {
    while (auto stored = file.next()) {
        const Pose corrected = map.check->odometry().add(stored->cloud, stored->odometry);
        const Keyframe keyframe{std::move(*stored), corrected};
        const Query query = describe(keyframe);
        match(keyframe, query, store(keyframe, query, map), map, map.own, true);
    }
    map.check->take_late_loops();
    if (map.scans.empty()) return;
    const StoredKeyframe last = map.file.read(map.scans.size() - 1);
    map.check->odometry().resume_after(last.cloud, last.odometry, *map.own.last_keyframe);
}

void OnlineDetector::restore(MapFile& file, Map& map) const {
    constexpr std::size_t kBatchKeyframes = 16;
    // Only the last few queries have a say in the next ones' ranking.
    const std::size_t ranked = pipeline_.method().history_length() + 1;
    const bool checks = map.check.has_value();
    map.check.reset();
    for (bool has_more = true; has_more;) {
        std::vector<Keyframe> batch;
        while (has_more && batch.size() < kBatchKeyframes) {
            auto stored = file.next();
            has_more = stored.has_value();
            if (!stored) break;
            const Pose pose =
                checks ? file.check()->poses[map.scans.size() + batch.size()] : stored->odometry;
            batch.push_back({std::move(*stored), pose});
        }
        std::vector<Query> queries(batch.size());
        Job().for_each(batch.size(), [&](std::size_t i) { queries[i] = describe(batch[i]); });
        for (std::size_t i = 0; i < batch.size(); ++i) {
            const int eligible = store(batch[i], queries[i], map);
            if (map.is_cloud) continue;
            // A map that was saved under a raw threshold has no best matches, so they are found
            // again.
            if (map.scans.size() + ranked > file.keyframes() ||
                (map.places && file.best_entries().empty())) {
                match(batch[i], queries[i], eligible, map, map.own, false);
            } else if (map.places) {
                link(file.best_entries()[map.scans.size() - 1], map);
            }
        }
    }
    if (map.is_cloud && map.places) {
        std::vector<Eigen::Vector3d> positions;
        for (const Pose& pose : map.odometry) positions.emplace_back(pose.translation());
        map.places.emplace(config_.values[kRadius], map.exclusion.travel_m(), std::move(positions));
    }
    if (!checks) return;
    const StoredKeyframe last = map.file.read(map.scans.size() - 1);
    map.check.emplace(*file.check(), last.cloud, last.odometry);
}

void OnlineDetector::load_map(const std::filesystem::path& file) {
    std::unique_ptr<Map> map = make_map();
    MapFile source(file);
    map->own.scans = source.scans();
    map->is_cloud = source.check() && source.check()->is_cloud;
    if (map->check && (!source.check() || source.keyframes() == 0)) {
        replay(source, *map);
    } else {
        restore(source, *map);
    }
    map_ = std::move(map);
}

}  // namespace loopscope
