#include "core/detector/online_detector.h"

#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/evaluation/gates.h"
#include "core/geometry/valid_points.h"
#include "core/preprocess/imitation.h"
#include "core/preprocess/parameters.h"
#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

ModelPointer load_model(const ResolvedConfig& config) {
    Job job;
    return config.needs_model() ? make_model(config, {}, job) : nullptr;
}

}  // namespace

OnlineDetector::OnlineDetector(ResolvedConfig config)
    : config_(std::move(config)), pipeline_(config_, load_model(config_)), map_(make_map()) {}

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
    Cloud submap =
        is_wanted ? accumulate_submap({queries.odometry, points}, values).cloud : Cloud();
    if (!is_kept) frames.erase(current);
    while (static_cast<double>(frames.size()) > max_lidar_frames(values))
        frames.erase(frames.begin());
    return submap;
}

std::optional<OnlineDetector::Keyframe> OnlineDetector::take_scan(
    Cloud cloud, const Pose& odometry, std::optional<std::int64_t> stamp_ns,
    Queries& queries) const {
    const ParameterValues& values = config_.values;
    const std::int64_t scan = queries.scans++;
    keep_valid_points(cloud);
    if (cloud.empty()) return std::nullopt;
    const bool is_own = &queries == &map_->own;
    const Pose pose = !map_->check ? odometry
                      : is_own     ? map_->check->odometry().add(cloud, odometry)
                                   : map_->visitor_check->odometry().add(cloud, odometry);
    const bool is_skipped =
        stamp_ns && queries.last_stamp_ns && is_too_soon(*queries.last_stamp_ns, *stamp_ns, values);
    if (!is_skipped) queries.last_stamp_ns = stamp_ns;
    const bool is_keyframe =
        !queries.last_keyframe ||
        (is_own ? !is_skipped &&
                      is_keyframe_due(*queries.last_keyframe, pose, values, queries.since_keyframe)
                : is_keyframe_due(*queries.last_keyframe, pose, values[kSpacing]));
    if (values[kImitate]) cloud = accumulate(cloud, pose, queries, is_keyframe);
    if (!is_keyframe || cloud.empty()) return std::nullopt;
    return Keyframe{{scan, odometry, std::move(cloud)},
                    pose,
                    {stamp_ns, std::exchange(queries.starts_session, false)}};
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
    const auto keep = [&](std::optional<std::size_t> checked) {
        queries.findings.push_back({loop, keyframe.note.stamp_ns, entry, checked});
    };
    const auto turned_away = [&] {
        keep(std::nullopt);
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
        &queries == &map.own && entry >= map.first_of_session
            ? std::optional(place_distance_m(keyframe.odometry, map.odometry[entry], values))
            : std::nullopt;
    loop.rejection = rejection_of(loop, &previous, map.scans, apart_m, values);
    if (loop.rejection) return turned_away();
    if (!map.check) {
        keep(std::nullopt);
        return loop;
    }
    const RegistrationOptions options = RegistrationOptions::for_verdicts(values);
    candidate.estimate = loop.pose;
    candidate.registration =
        register_pair(RegistrationScan(*query.scan, options),
                      RegistrationScan(*match_scan(), options), loop.pose, options, Job());
    if (candidate.registers()) loop.pose = PoseEstimate{candidate.T_match_query()};
    keep(check != nullptr ? check->back_end()->candidates() : visit->visits() - 1);
    return check != nullptr ? check->add_loop(loop, candidate) : visit->add_match(candidate, loop);
}

int OnlineDetector::store(const Keyframe& keyframe, const Query& query, Map& map) const {
    map.file.add(keyframe);
    const std::size_t current = map.scans.size();
    map.scans.push_back(static_cast<int>(keyframe.scan));
    map.odometry.push_back(keyframe.odometry);
    map.described.push_back(query.described);
    map.notes.push_back(keyframe.note);
    if (keyframe.note.starts_session) {
        map.exclusion.start_session();
        map.first_of_session = static_cast<int>(current);
    }
    map.exclusion.add_keyframe(keyframe.corrected);
    if (map.check) map.check->add_keyframe(keyframe.corrected, keyframe.note.starts_session);
    std::size_t old_enough = current;
    while (old_enough > 0 && !map.exclusion.are_far_enough(old_enough - 1, current)) --old_enough;
    return map.exclusion.next_eligible(static_cast<int>(old_enough));
}

std::optional<Loop> OnlineDetector::add(Cloud cloud, const Pose& odometry,
                                        std::optional<std::int64_t> stamp_ns) {
    if (map_->is_cloud)
        throw UsageError(
            "The map is a merged cloud, which takes no further scans. Use locate, or another "
            "Detector.");
    const auto keyframe = take_scan(std::move(cloud), odometry, stamp_ns, map_->own);
    if (!keyframe) return std::nullopt;
    const Query query = describe(*keyframe);
    return match(*keyframe, query, store(*keyframe, query, *map_), *map_, map_->own, true);
}

std::vector<Loop> OnlineDetector::take_late_loops() {
    return map_->check ? map_->check->take_late_loops() : std::vector<Loop>();
}

std::optional<Loop> OnlineDetector::locate(Cloud cloud, const Pose& odometry,
                                           std::optional<std::int64_t> stamp_ns) {
    const auto keyframe = take_scan(std::move(cloud), odometry, stamp_ns, map_->visitors);
    if (!keyframe || keyframes() == 0) return std::nullopt;
    if (map_->check)
        map_->visitor_check->add_keyframe(keyframe->corrected, *map_->check->back_end());
    return match(*keyframe, describe(*keyframe), static_cast<int>(keyframes()), *map_,
                 map_->visitors, true);
}

std::vector<Loop> OnlineDetector::take_late_locations() {
    return map_->check ? map_->visitor_check->take_late_loops() : std::vector<Loop>();
}

void OnlineDetector::start_session() {
    Queries& own = map_->own;
    own = {.scans = own.scans,
           .compared = std::move(own.compared),
           .findings = std::move(own.findings),
           .starts_session = keyframes() > 0};
    if (map_->check) map_->check->odometry() = {};
}

CandidateReport OnlineDetector::report_on(const Finding& finding, Role role) const {
    Loop loop = finding.loop;
    if (finding.checked)
        loop.consistency = role == Role::added ? map_->check->back_end()->verdict(*finding.checked)
                                               : map_->visitor_check->verdict(*finding.checked);
    CandidateReport report(
        std::move(loop), config_,
        finding.checked ? map_->check->back_end()->options().kind : ScanKind::cloud);
    report.query_stamp_ns = finding.stamp_ns;
    report.match_stamp_ns = map_->notes[finding.entry].stamp_ns;
    return report;
}

std::vector<CandidateReport> OnlineDetector::take_news(Role role) {
    const Queries& queries = role == Role::added ? map_->own : map_->visitors;
    std::vector<Loop> wanted = role == Role::added ? take_late_loops() : take_late_locations();
    wanted.push_back({.query = static_cast<int>(queries.scans - 1)});
    std::vector<CandidateReport> reports;
    for (const Loop& loop : wanted) {
        const auto found = std::ranges::lower_bound(
            queries.findings, loop.query, {}, [](const Finding& one) { return one.loop.query; });
        if (found != queries.findings.end() && found->loop.query == loop.query)
            reports.push_back(report_on(*found, role));
    }
    return reports;
}

std::vector<CandidateReport> OnlineDetector::candidates() const {
    std::vector<CandidateReport> reports;
    for (const Finding& finding : map_->own.findings)
        reports.push_back(report_on(finding, Role::added));
    return reports;
}

OnlineGraph OnlineDetector::graph() const {
    if (!map_->check)
        throw UsageError("Only confirmed loops may correct the trajectory. Set " +
                         kOnlineConsistency.name + " = true.");
    return {map_->scans, map_->notes, *map_->check};
}

std::optional<Pose> OnlineDetector::keyframe_pose(std::int64_t scan) const {
    const auto found = std::ranges::lower_bound(map_->scans, scan);
    if (found == map_->scans.end() || *found != scan) return std::nullopt;
    return map_->odometry[found - map_->scans.begin()];
}

}  // namespace loopscope
