#include "core/study/result_warnings.h"

#include <fmt/format.h>
#include <climits>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/io/reading.h"
#include "core/reference/estimated_reference.h"

namespace loopscope {
namespace {

// A look-alike street can be this long, so one shared stretch must be longer to be beyond doubt.
constexpr double kLookAlikeStretchM = 150;

std::string storey_warning(const Result& result, bool are_confirmed) {
    std::vector<double> heights_m;
    int first_query = 0;
    for (const Loop& loop : result.loops) {
        if (!loop.consistency || loop.is_confirmed() != are_confirmed ||
            std::abs(loop.consistency->height_change_m) < kStoreyM)
            continue;
        if (heights_m.empty()) first_query = loop.query;
        heights_m.push_back(std::abs(loop.consistency->height_change_m));
    }
    if (heights_m.empty()) return {};
    return fmt::format(
        "{}, the first at scan {}, would pull together poses whose heights differ by about {:.1f} "
        "m. {}",
        counted(heights_m.size(), "loop"), first_query, median(heights_m),
        are_confirmed ? "That is taken for drift in height. If it is another storey that looks the "
                        "same, label those loops false."
                      : "That is taken for another storey that looks the same, so they are not "
                        "confirmed. If it is drift in height, label one of them true.");
}

/// Odometry cannot test the first link between two drives; only a second shared place can.
std::string single_link_warning(const Drive& drive, const Result& result) {
    int first = INT_MAX;
    int last = -1;
    for (const Loop& loop : result.loops) {
        if (!loop.is_confirmed() || !loop.consistency) continue;
        if (loop.is_labelled) return {};
        first = std::min(first, loop.query);
        last = std::max(last, loop.query);
    }
    if (last < 0) return {};
    const std::vector<Pose> path = drive.path();
    const double stretch_m = path_length_m({path.begin() + first, path.begin() + last + 1});
    if (stretch_m >= std::min(kLookAlikeStretchM, path_length_m(path) / 2)) return {};
    return fmt::format(
        "the drives are joined by one stretch of {:.0f} m only, at scans {} to {}, and nothing "
        "else can test that. If two places look the same over that length, the alignment is wrong. "
        "Look at one of its loops, and label it.",
        stretch_m, first, last);
}

std::string basis_of_figures(const Drive& drive, bool has_map, const Result& result) {
    if (!result.has_figures())
        return result.why_no_figures + " So no figures are given, and the fixed threshold applies.";
    if (result.is_estimated() && result.estimate->drift)
        return fmt::format(
            "there is no ground truth, so the figures are estimated against the odometry as "
            "corrected by {}. Its drift is {}. "
            "{} found those loops, which favours it, and a revisit that it missed may be missing "
            "from the count.",
            counted(result.estimate->loops, "confirmed loop"),
            describe_drift(*result.estimate->drift), all_methods().front().title);
    if (!result.has_reference)
        return fmt::format(
            "there are no reference poses, so loops are judged by registration and by your "
            "labels, and recall counts only the revisits that some match found. Registration "
            "cannot tell look-alike places apart.{}",
            !drive.has_trajectory() ? " With no odometry either, each scan counts as 1 m of travel."
                                    : "");
    if (result.metrics.revisits > 0) return {};
    return fmt::format("no keyframe is a revisit ({}), so recall means nothing. {}",
                       describe_protocol(result.config.values, has_map),
                       has_map ? "The drives seem to share no place. If they do, check that their "
                                 "poses are in one frame."
                               : "Check the poses and the protocol.");
}

}  // namespace

std::string warning_of_sessions_apart(const std::vector<const Drive*>& drives,
                                      const SessionLinks& links) {
    std::vector<std::string> names;
    for (int session = 0; session < links.size(); ++session) {
        if (!links.is_placed(session)) names.push_back(drives[session]->name);
    }
    if (names.empty()) return {};
    const bool is_one = names.size() == 1;
    return fmt::format(
        "No confirmed loop ties {} to {}, so {} apart, to the side of the map. If you know a "
        "place that they share, label a pair there as true.",
        join(names, " or "), drives.front()->name, is_one ? "it stays" : "they stay");
}

void warn_of_the_reference(const Drive& drive, const Drive* map, Result& result) {
    const std::string doubt =
        result.reference_doubt.empty()
            ? ""
            : fmt::format("{0} To mend it: --set {1}=true{2}", result.reference_doubt,
                          kPosesAreOdometry.name,
                          map != nullptr ? " --map-set " + kPosesAreOdometry.name + "=true" : "");
    const std::string single_link =
        map != nullptr && result.estimate ? single_link_warning(drive, result) : "";
    for (const std::string& warning :
         {doubt, basis_of_figures(drive, map != nullptr, result), single_link,
          storey_warning(result, false), storey_warning(result, true),
          result.estimate ? result.estimate->graph_problem : ""}) {
        if (!warning.empty()) result.warnings.push_back(drive.name + ": " + warning);
    }
}

}  // namespace loopscope
