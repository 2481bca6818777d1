// This is the part of the BackEnd that puts its decisions into words.

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/mapping/consistency/back_end.h"

namespace loopscope {
namespace {

// So many agreeing loops put an odometry in doubt, if no scans have borne it out.
constexpr std::size_t kLoopsToDoubtOdometry = 5;

std::string support_of(const LoopCluster& cluster) {
    return cluster.distinct.size() > 1
               ? "agrees with " + counted(cluster.distinct.size() - 1, "loop") + " around it"
               : "has no agreeing loop beside it";
}

}  // namespace

std::string describe_drift(const Drift& drift) {
    return fmt::format("about {:g} %", 100 * drift.rate);
}

BackEnd::Confirmation BackEnd::Confirmation::of(const Cycle& cycle) {
    return {cycle.offset_m(), cycle.turn_deg(), cycle.height_m(), cycle.way.travel_m,
            cycle.is_open()};
}

std::string BackEnd::Confirmation::demand() const {
    if (is_open) return "joins two stretches with no odometry between them";
    return fmt::format(
        "needs the odometry to be {:.{}f} m and {:.0f}° off{} over {:.0f} m of travel", offset_m,
        offset_m < 10 ? 1 : 0, turn_deg,
        std::abs(height_m) >= 1 ? fmt::format(", and {:.1f} m in height,", std::abs(height_m)) : "",
        travel_m);
}

ConsistencyVerdict BackEnd::objection(Obstacle obstacle, const Cycle& cycle) const {
    const std::string demand = Confirmation::of(cycle).demand();
    const auto ambiguous = [](std::string reason) {
        return ConsistencyVerdict{Consistency::ambiguous, std::move(reason)};
    };
    switch (obstacle) {
        case Obstacle::ruled_out:
            return {.outcome = Consistency::rejected,
                    .reason = demand + (drift() ? "; drift here is " + describe_drift(*drift())
                                                : ", which is more than drift can explain"),
                    .contradicts_trajectory = true};
        case Obstacle::same_pass:
            return {Consistency::rejected,
                    "joins two scans of one pass, and the path has not come back between them"};
        case Obstacle::storeys:
            return {
                .reason = fmt::format(
                    "joins two places whose heights differ by {:.1f} m after {}, so they may "
                    "be on different storeys",
                    std::abs(cycle.height_m()),
                    cycle.undoes_climb() ? "a lift, stairs or a ramp"
                                         : fmt::format("{:.0f} m of travel", cycle.way.travel_m)),
                .height_change_m = cycle.height_m()};
        case Obstacle::unlinked:
            return ambiguous(demand +
                             ", and the loops do not settle where one lies against the other");
        case Obstacle::contested:
            return ambiguous(demand +
                             ", but a reading of the drive without it is nearly as likely");
        default:
            return ambiguous(demand + ", which drift and a look-alike place could both explain");
    }
}

ConsistencyVerdict BackEnd::verdict_unregistered(const LoopCandidate& loop) const {
    const Cycle cycle = close(loop);
    ConsistencyVerdict verdict;
    if (rules_out(cycle)) {
        verdict = objection(Obstacle::ruled_out, cycle);
    } else if (!loop.registration) {
        verdict.reason = Confirmation::of(cycle).demand() +
                         ", and has too little support to be worth registering";
    } else {
        verdict.reason = "does not register: " + loop.registration->misfit();
    }
    if (loop.registration) verdict.T_match_query = loop.registration->T_match_query;
    return verdict;
}

ConsistencyVerdict BackEnd::verdict(std::size_t index) const {
    const LoopCandidate& loop = candidate(index);
    if (!loop.registers()) return verdict_unregistered(loop);
    const LoopCluster& cluster = clusters_[clusters_.cluster_of(index)];
    ConsistencyVerdict verdict;
    if (const auto found = confirmations_.find(index); found != confirmations_.end()) {
        const Confirmation& by = found->second;
        verdict = {Consistency::confirmed,
                   loop.is_distinct() || loop.is_anchor
                       ? fmt::format("{}, and {}; drift here is {}", support_of(cluster),
                                     by.demand(), describe_drift(belief_.likeliest()))
                       : fmt::format("is within {:.1f} m and {:.0f}° of where the confirmed loops "
                                     "and {:.0f} m of odometry put it",
                                     by.offset_m, by.turn_deg, by.travel_m)};
        if (!by.is_open) verdict.height_change_m = by.height_m;
    } else {
        const Cycle cycle = close(loop);
        const Obstacle own = obstacle_in(loop, cycle);
        const bool is_unchecked = !options_.is_matched || cycle.way.doubtful_steps > 0;
        if (own == Obstacle::ruled_out && is_unchecked &&
            cluster.distinct.size() >= kLoopsToDoubtOdometry) {
            verdict = objection(own, cycle);
            verdict.reason = fmt::format(
                "{}, but {}. The scans did not bear out all of that odometry, so it may be at "
                "fault",
                support_of(cluster), verdict.reason);
            verdict.doubts_odometry = true;
        } else if (own != Obstacle::none) {
            verdict = objection(own, cycle);
        } else if (loop.is_distinct()) {
            const auto last = obstacles_.find(clusters_.cluster_of(index));
            verdict = objection(last != obstacles_.end() && last->second == Obstacle::contested
                                    ? Obstacle::contested
                                : cycle.is_open() ? Obstacle::unlinked
                                                  : Obstacle::too_weak,
                                cycle);
            verdict.reason = support_of(cluster) + " and " + verdict.reason;
        } else {
            const SecondPeak& peak = loop.registration->second_peak;
            verdict.reason = fmt::format(
                "fits {:.0f} % as well when shifted by {:.1f} m, as in a corridor or among rows, "
                "and "
                "the trajectory does not settle which fit is right",
                100 * std::min(peak.share, 1.0), peak.shift_m);
        }
    }
    verdict.T_match_query = loop.registration->T_match_query;
    return verdict;
}

}  // namespace loopscope
