#include "core/diagnosis/diagnose.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <climits>
#include <utility>

#include "core/base/text.h"
#include "core/diagnosis/true_place.h"
#include "core/diagnosis/verdict.h"
#include "core/pipeline/loop_registration.h"

namespace loopscope {
namespace {

constexpr double kNearRadii = 3;  // within this, two scans still see much the same place
constexpr double kGoodOverlap = 0.6;
constexpr double kClearlyBetter = 1.5;
constexpr double kTwinWithinDeg = 20;

/// Evidence does not depend on the threshold, so it is cached while the threshold moves.
struct EvidenceCache : LruCache<std::string, PairEvidence> {
    EvidenceCache() : LruCache(5000) {}
};

struct DiagnosisInput {
    const StageContext& context;
    const Shortlists& shortlists;
    const Result& result;
    ReferencePoses reference;
    Threshold threshold;
    EvidenceCache& cache;
};

/// Works out the failure of one query.
class Examination {
public:
    Examination(const DiagnosisInput& input, TruePlaceSearch& search, std::size_t index)
        : in_(input),
          search_(search),
          index_(index),
          loop_(input.result.loops[index]),
          settings_(input.context.config.values),
          failure_{loop_.query, outcome_of(loop_, input.threshold)} {}

    std::optional<Failure> run() {
        failure_.match = loop_.match;
        if (auto failure = label_conflict()) return failure;
        if (auto failure = lost_to_odometry()) return failure;
        if (!in_.result.has_poses() || (loop_.is_labelled && !loop_.is_true))
            return without_reference();
        if (failure_.outcome == Outcome::no_loop) return excluded_return();
        if (failure_.outcome == Outcome::true_loop) return wrong_pose();
        if (!in_.shortlists.queries[index_]->descriptor)
            return because(Cause::unreadable, in_.shortlists.queries[index_]->failure);
        if (loop_.is_true) return turned_away();
        if (failure_.outcome == Outcome::false_loop &&
            loop_.offset_m <= kNearRadii * settings_[kRadius]) {
            if (auto failure = nearly_right()) return failure;
        }
        return loop_.is_revisit ? lost_in_ranking() : look_alike();
    }

private:
    Failure because(Cause cause, std::string message) {
        failure_.cause = cause;
        failure_.message = std::move(message);
        return failure_;
    }

    /// Where there are no reference poses, the registered pose stands in.
    Pose reference_to(int scan) const {
        if (!in_.result.has_poses())
            return loop_.pose ? loop_.pose->T_match_query : Pose::Identity();
        return in_.reference.database[scan].inverse() * in_.reference.queries[loop_.query];
    }
    double offset_to(int scan) const {
        return place_distance_m(in_.reference.queries[loop_.query], in_.reference.database[scan],
                                settings_);
    }

    const PairEvidence& weigh(int scan) {
        const StageContext& context = in_.context;
        const auto estimate = scan == loop_.match ? loop_.pose : std::nullopt;
        const std::string key =
            fmt::format("{}:{} {}", loop_.query, scan, context.config.key(Stage::verify));
        PairEvidence& evidence = failure_.evidence.emplace(*in_.cache.find_or_make(key, [&] {
            const auto query = context.queries.prepared(loop_.query);
            const auto other = context.database.prepared(scan);
            // Positions alone give no pose to lay the scans over each other by.
            const Pose reference =
                in_.reference.has_headings
                    ? reference_to(scan)
                    : register_pair(RegistrationScan(*query), RegistrationScan(*other),
                                    std::nullopt, {}, Job())
                          .T_match_query;
            return gather_evidence(*query, *other, scan, reference, estimate);
        }));
        // The protocol measures in the world's plane, and a tilted sensor's own plane gives less.
        if (!in_.reference.empty()) evidence.offset_m = offset_to(scan);
        return evidence;
    }

    /// A match that the user labelled true, though the poses put it far away.
    std::optional<Failure> label_conflict() {
        if (!loop_.is_labelled || !loop_.is_true || !in_.result.has_poses() ||
            loop_.offset_m <= kNearRadii * settings_[kRadius])
            return std::nullopt;
        const PairEvidence& evidence = weigh(loop_.match);
        return because(
            Cause::label_conflict,
            fmt::format(
                "You labelled scan {} true, but the {} puts it {:.0f} m away. The clouds "
                "overlap by {:.0f} % when aligned, as look-alikes can. Your label counts in "
                "the figures and the map, so remove it unless the poses are wrong.",
                loop_.match, in_.result.is_estimated() ? "estimated reference" : "reference",
                loop_.offset_m, 100 * evidence.aligned_overlap));
    }

    /// An accepted loop that the odometry contradicts, where that is more likely to be the one at
    /// fault.
    std::optional<Failure> lost_to_odometry() {
        if (!loop_.consistency || loop_.is_labelled ||
            (failure_.outcome != Outcome::true_loop && failure_.outcome != Outcome::false_loop))
            return std::nullopt;
        const ConsistencyVerdict& verdict = *loop_.consistency;
        const bool is_at_fault =
            in_.result.has_reference
                ? verdict.contradicts_trajectory && loop_.is_true &&
                      (verdict.T_match_query
                           ? pose_error(*verdict.T_match_query, reference_to(loop_.match))
                                 .is_success()
                           : loop_.has_right_pose())
                : verdict.doubts_odometry;
        if (!is_at_fault) return std::nullopt;
        failure_.true_place = loop_.match;
        return because(
            Cause::odometry,
            fmt::format(
                "Scan {} {}, but the loop is lost to the odometry: it {}.", loop_.match,
                in_.result.has_reference ? "is the right place" : "may well be the right place",
                verdict.reason));
    }

    /// "Scan 87 is the right place", with the user's label if that is why.
    std::string right_place() const {
        return fmt::format("Scan {} is the right place{}", loop_.match,
                           loop_.is_labelled ? " by your label" : "");
    }

    /// All that is known is whether the match itself is true, by registration or by the user's
    /// label.
    std::optional<Failure> without_reference() {
        if (failure_.outcome == Outcome::missed && loop_.is_true) return turned_away();
        if (failure_.outcome != Outcome::false_loop) return std::nullopt;
        const std::string why =
            loop_.is_labelled   ? "you labelled it false"
            : loop_.consistency ? "the trajectory does not bear it out"
            : !loop_.fit        ? "nothing has verified it"
                                : fmt::format(
                                      "registration does not bear it out: overlap {:.0f} %, {:.1f} m "
                                             "apart, constraint {:.2f}",
                                      100 * loop_.fit->overlap, loop_.offset_m, loop_.fit->constraint);
        return because(Cause::look_alike,
                       fmt::format("Scan {} looks alike, at the distance {}, but {}.", loop_.match,
                                   format_distance(loop_.distance), why));
    }

    /// The path left this place and came back to it, but too soon for the protocol.
    std::optional<Failure> excluded_return() {
        if (&in_.reference.queries != &in_.reference.database || in_.context.config.is_audit())
            return std::nullopt;
        const std::vector<int>& keyframes = in_.shortlists.schedule.queries;
        const double radius_m = settings_[kRadius];
        double travel_m = 0;
        bool has_left = false;
        for (std::size_t back = 1; back <= index_; ++back) {
            const int scan = keyframes[index_ - back];
            travel_m += (in_.reference.queries[scan].translation() -
                         in_.reference.queries[keyframes[index_ - back + 1]].translation())
                            .norm();
            if (travel_m >= settings_[kExclude] &&
                std::cmp_greater_equal(back, settings_[kExcludeKeyframes]))
                break;
            has_left |= offset_to(scan) > radius_m;
            if (!has_left || offset_to(scan) > radius_m) continue;
            if (failure_.true_place >= 0 && offset_to(scan) >= offset_to(failure_.true_place))
                continue;
            failure_.true_place = scan;
            failure_.travel_m = travel_m;
        }
        if (failure_.true_place < 0) return std::nullopt;
        return because(
            Cause::too_recent,
            fmt::format("The path has come back to scan {}, {:.1f} m away, but that is only {:.0f} "
                        "m of travel "
                        "back, and the protocol excludes it as too recent.",
                        failure_.true_place, offset_to(failure_.true_place), failure_.travel_m));
    }

    /// The method gave up on the true place at one of its own stages.
    std::optional<Failure> set_back(const std::string& opening, int entry) {
        const DescriptorPointer& query = in_.shortlists.queries[index_]->descriptor;
        const DescriptorPointer& match = in_.shortlists.database[entry]->descriptor;
        const auto setback =
            query && match ? in_.context.pipeline.method().setback(*query, *match) : std::nullopt;
        if (!setback) return std::nullopt;
        constexpr std::array kCauses = {Cause::no_plane, Cause::too_few_keypoints,
                                        Cause::too_few_votes, Cause::failed_verification};
        failure_.loosening = setback->loosening;
        return because(kCauses.at(setback->kind), fmt::format("{} {}.", opening, setback->text));
    }

    Failure turned_away() {
        failure_.true_place = loop_.match;
        weigh(loop_.match);
        const std::string place =
            fmt::format("{}, {:.1f} m away, but", right_place(), loop_.offset_m);
        if (auto failure = set_back(place, entry_of(loop_.match))) return *failure;
        if (!loop_.is_within(in_.threshold) || !loop_.rejection)
            return because(
                Cause::over_threshold,
                fmt::format("{} its {}.", place, against_threshold(loop_, in_.threshold)));
        return because(
            Cause::rejected,
            fmt::format("{} {}.", place, describe_rejection(*loop_.rejection, settings_)));
    }

    std::optional<Failure> reference_in_doubt(const PairEvidence& evidence) {
        if (!in_.reference.has_headings) return std::nullopt;
        const PoseError apart = pose_error(to_pose(evidence.aligned), reference_to(loop_.match));
        if (apart.is_success() || evidence.is_corridor() ||
            evidence.aligned_overlap <
                std::max(kGoodOverlap, kClearlyBetter * evidence.reference_overlap)) {
            return std::nullopt;
        }
        return because(
            Cause::reference_in_doubt,
            fmt::format("The query overlaps scan {} by {:.0f} % when aligned but by {:.0f} % under "
                        "the reference poses, which are "
                        "{:.1f} m and {:.0f}° from that alignment and may be wrong.",
                        loop_.match, 100 * evidence.aligned_overlap,
                        100 * evidence.reference_overlap, apart.translation_m, apart.rotation_deg));
    }

    std::optional<Failure> wrong_pose() {
        if (!loop_.pose && !in_.context.config.method->gives_pose) return std::nullopt;
        if (loop_.has_right_pose() || (loop_.pose && !in_.reference.has_headings))
            return std::nullopt;
        const PoseError error = loop_.error.value_or(PoseError{});
        failure_.true_place = loop_.match;
        const PairEvidence& evidence = weigh(loop_.match);
        const std::string place = right_place() + ", but";
        if (!loop_.pose)
            return because(Cause::no_pose, place + " the method found no pose for the pair.");
        if (auto failure = reference_in_doubt(evidence)) return failure;
        if (error.rotation_deg > 180 - kTwinWithinDeg) {
            return because(Cause::half_turn_twin,
                           fmt::format("{} the pose faces the other way: its yaw is {:.0f}° off.",
                                       place, error.rotation_deg));
        }
        if (!error.has_right_yaw()) {
            return because(Cause::wrong_yaw,
                           fmt::format("{} the yaw is {:.1f}° off.", place, error.rotation_deg));
        }
        return because(
            Cause::wrong_translation,
            fmt::format("{} the position is {:.1f} m off, with the yaw right to {:.1f}°.", place,
                        error.translation_m, error.rotation_deg));
    }

    /// A false loop that is one only by the protocol's radius, or by the reference poses.
    std::optional<Failure> nearly_right() {
        const PairEvidence& evidence = weigh(loop_.match);
        const bool method_is_right =
            loop_.pose && loop_.error && loop_.pose->has_translation && loop_.error->is_success();
        if (!method_is_right &&
            !pose_error(to_pose(evidence.aligned), reference_to(loop_.match)).is_success())
            return reference_in_doubt(evidence);
        return because(Cause::outside_radius,
                       fmt::format("Scan {} shows the same place and aligns with the query, but it "
                                   "is {:.2f} m away, outside "
                                   "the {} m radius.",
                                   loop_.match, loop_.offset_m, settings_[kRadius]));
    }

    Failure look_alike() {
        const PairEvidence& evidence = weigh(loop_.match);
        return because(
            Cause::look_alike,
            fmt::format("This place is new, but scan {}, {:.0f} m away, looks like it: the "
                        "{}, and the clouds overlap by {:.0f} % when aligned.",
                        loop_.match, loop_.offset_m, against_threshold(loop_, in_.threshold),
                        100 * evidence.aligned_overlap));
    }

    Failure lost_in_ranking() {
        const std::vector<int>& scans = in_.shortlists.schedule.database;
        const std::vector<RankedPlace> places = search_.ranked_places(
            index_, [&](int entry) { return offset_to(scans[entry]) <= settings_[kRadius]; });
        if (places.empty())
            return because(Cause::unreadable,
                           fmt::format("No scan of the true place, such as {}, could be read.",
                                       loop_.nearest.scan));
        const double to_beat = search_.score_of(index_, entry_of(loop_.match)).rank_by;
        const int compared =
            in_.shortlists.is_whole_database || in_.context.config.method->candidates == nullptr
                ? INT_MAX
                : in_.context.config.candidates();
        // A longer shortlist helps only if it reaches a true keyframe that would win.
        const auto winner = std::ranges::find_if(places, [&](const RankedPlace& place) {
            return place.rank > compared && place.score.rank_by < to_beat;
        });
        const RankedPlace& place = *std::ranges::min_element(
            places, {}, [](const RankedPlace& one) { return one.score.rank_by; });
        const int scan = failure_.true_place = scans[place.entry];
        failure_.true_rank = winner != places.end() ? winner->rank : place.rank;
        weigh(scan);
        const std::string subject =
            fmt::format("The true place, scan {} ({:.1f} m away),", scan, offset_to(scan));
        if (std::isinf(place.score.distance))
            return because(Cause::not_shortlisted, subject +
                                                       " has no distance to this query in your "
                                                       "file, and nor has any keyframe near it.");
        if (auto failure = set_back(subject + " is lost, since", place.entry)) return *failure;
        const std::string nearest = remark_on_nearest(places, scan);
        const Parameter<int>* finalists = in_.context.config.method->finalists;
        if (finalists != nullptr && place.rank <= compared && place.score.rank_by < to_beat)
            return because(
                Cause::not_shortlisted,
                fmt::format("{} would have won with {} against the best match's {}, but its coarse "
                            "alignment was too poor to make it one of the finalists ({}).{}",
                            subject, format_distance(place.score.rank_by), format_distance(to_beat),
                            finalists->name, nearest));
        if (winner != places.end()) {
            return because(
                Cause::not_shortlisted,
                fmt::format(
                    "{} would have won with {} against the best match's {}{}. Only {} candidates "
                    "are compared, and the first winning keyframe there is number {} in the "
                    "shortlist.{}",
                    subject, format_distance(place.score.rank_by), format_distance(to_beat),
                    in_.threshold.score == Score::raw && place.score.distance > in_.threshold.value
                        ? ", though it is over the threshold"
                        : "",
                    compared, with_commas(winner->rank), nearest));
        }
        return because(
            Cause::outranked,
            fmt::format(
                "{} scores {}, the best of the keyframes there, but is outranked by scan {} "
                "({:.1f} m away), which scores {}.{}{}",
                subject, format_distance(place.score.rank_by), loop_.match, loop_.offset_m,
                format_distance(to_beat),
                place.rank > compared ? " A longer shortlist would reach it, but would not help."
                                      : "",
                nearest));
    }

    /// A sentence on the nearest true keyframe, unless that is the one already named.
    std::string remark_on_nearest(const std::vector<RankedPlace>& places, int named) const {
        const auto nearest =
            std::ranges::find(places, entry_of(loop_.nearest.scan), &RankedPlace::entry);
        if (nearest == places.end() || loop_.nearest.scan == named ||
            std::isinf(nearest->score.distance))
            return {};
        return fmt::format(" The nearest keyframe, scan {} ({:.1f} m away), scores {}.",
                           loop_.nearest.scan, loop_.nearest.distance_m,
                           format_distance(nearest->score.rank_by));
    }

    int entry_of(int scan) const {
        const std::vector<int>& database = in_.shortlists.schedule.database;
        return static_cast<int>(std::ranges::lower_bound(database, scan) - database.begin());
    }

    const DiagnosisInput& in_;
    TruePlaceSearch& search_;
    std::size_t index_;
    const Loop& loop_;
    const ParameterValues& settings_;
    Failure failure_;
};

}  // namespace

std::vector<Failure> diagnose(Study& study, const Result& result, Threshold threshold, Job& job,
                              std::optional<int> only_query) {
    const StageContext context = study.retrieval().context_for(result.config, result.model, job);
    const auto shortlists = study.retrieval().shortlists(context);
    const auto comparisons = study.retrieval().comparisons(context);
    const DiagnosisInput input{context,   *shortlists,
                               result,    study.reference(result.estimate.get()),
                               threshold, study.tool_cache<EvidenceCache>()};
    const std::vector<Loop>& loops = input.result.loops;
    TruePlaceSearch search(context, *shortlists, *comparisons);
    std::vector<std::optional<Failure>> found(loops.size());
    input.context.job.for_each("Diagnosing", loops.size(), [&](std::size_t i) {
        if (only_query.value_or(loops[i].query) == loops[i].query)
            found[i] = Examination(input, search, i).run();
    });
    std::vector<Failure> failures;
    for (std::optional<Failure>& failure : found) {
        if (failure) failures.push_back(std::move(*failure));
    }
    return failures;
}

}  // namespace loopscope
