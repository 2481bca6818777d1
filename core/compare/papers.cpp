#include "core/compare/papers.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

using Figures = std::vector<Figure>;
using MaybeSpread = std::optional<Spread>;

std::optional<double> percent(std::optional<double> share) {
    return share ? std::optional(100 * *share) : std::nullopt;
}

const Figure kRecallAt1{{"Recall@1 (%)", 2},
                        [](const Result& run) { return 100 * run.metrics.recall_at_n[0]; }};
const Figure kRecallAt1Percent{
    {"Recall@1% (%)", 2}, [](const Result& run) { return 100 * run.metrics.recall_at_1_percent; }};
const Figure kMaxF1{{"Max F1", 4}, [](const Result& run) { return run.metrics.best_f1.f1(); }};
const Figure kAuc{{"AUC", 4}, [](const Result& run) { return run.metrics.auc; }};
const Figure kDescribeTime{{"Descriptor (ms)", 2},
                           [](const Result& run) { return run.cost.describe_ms; }};
const Figure kRetrieveTime{{"Retrieval (ms)", 2},
                           [](const Result& run) { return run.cost.retrieve_ms; }};

/// The mean and the standard deviation of one part of the pose error, over the true best matches or
/// over the successes among them.
Figures error_figures(const std::string& name, double PoseError::*part, bool of_successes) {
    const auto column = [=](const char* statistic, double Spread::*value) {
        return Figure{{fmt::format("{} {}", name, statistic), 2}, [=](const Result& run) {
                          std::vector<double> errors;
                          for (const Loop& loop : run.loops) {
                              if (!loop.is_true || !loop.error || !loop.pose) continue;
                              if (part == &PoseError::translation_m && !loop.pose->has_translation)
                                  continue;
                              if (!of_successes || loop.has_right_pose())
                                  errors.push_back((*loop.error).*part);
                          }
                          const MaybeSpread spread = spread_of(errors);
                          return spread ? std::optional((*spread).*value) : std::nullopt;
                      }};
    };
    return {column("mean", &Spread::mean), column("std", &Spread::deviation)};
}

Figures operator+(Figures left, const Figures& right) {
    left.insert(left.end(), right.begin(), right.end());
    return left;
}

Figures errors_of_successes() {
    return error_figures("RTE (m)", &PoseError::translation_m, true) +
           error_figures("RRE (°)", &PoseError::rotation_deg, true);
}

/// The share of the revisits whose pose passes a test, through whichever match.
Figure share_of_revisits(const std::string& heading, bool (*passes)(const PoseError&)) {
    return {{heading, 4}, [passes](const Result& run) {
                const auto passed = std::ranges::count_if(run.loops, [&](const Loop& loop) {
                    return loop.is_revisit && loop.error && passes(*loop.error);
                });
                return static_cast<double>(passed) / run.metrics.revisits;
            }};
}

std::vector<TablePlan> fresco_tables(bool /*has_map*/) {
    const Approach scan_context{"Scan Context", "scan-context", {"scan-context.candidates=20"}};
    const Approach fresco{"FreSCo", "fresco"};
    const std::vector<Approach> all = {
        scan_context, {"LiDAR Iris", "lidar-iris"}, {"LiDAR ORB", "lidar-orb"}, fresco};
    return {{"Table I: place retrieval",
             "fresco",
             all,
             {kMaxF1,
              {{"Precision (%)", 2},
               [](const Result& run) { return 100 * run.metrics.best_f1.precision(); }},
              {{"Recall (%)", 2},
               [](const Result& run) { return 100 * run.metrics.best_f1.recall(); }}}},
            {"Table II: first-stage pose, and success by MSE after 3-D ICP",
             "fresco",
             {scan_context, fresco},
             errors_of_successes() +
                 Figures{{{"SR (%)", 2},
                          [](const Result& run) { return percent(run.metrics.mse_success_rate); },
                          true}}},
            {"Table III: runtime",
             "fresco",
             all,
             {kDescribeTime, kRetrieveTime, {{"First-stage pose (ms)", 2}, [](const Result& run) {
                                                 return run.cost.pose_ms;
                                             }}}}};
}

std::vector<TablePlan> ring_tables(bool /*has_map*/) {
    const Approach ti_ring{"TI-RING", "ring"};
    const Approach ring{"RING", "ring", {"ring.variant=plain"}};
    const Approach sc_50{
        "SC-50",
        "scan-context",
        {"scan-context.rings=120", "scan-context.sectors=120", "scan-context.candidates=50"}};
    const Approach polar{"SC++ (PC)",
                         "scan-context-pp",
                         {"scan-context-pp.rings=120", "scan-context-pp.sectors=120"}};
    const Approach cartesian{"SC++ (CC)",
                             "scan-context-pp",
                             {"scan-context-pp.variant=cartesian", "scan-context-pp.cells=120"}};
    const Figure accuracy{{"Accuracy", 4},
                          [](const Result& run) { return run.metrics.recall_at_n[0]; }};
    const Figures successes = {
        share_of_revisits("Translation success",
                          [](const PoseError& error) { return error.translation_m <= 3; }),
        share_of_revisits("Orientation success",
                          [](const PoseError& error) { return error.rotation_deg <= 3; }),
        share_of_revisits("Localisation success",
                          [](const PoseError& error) { return error.is_localised(); })};
    std::vector<TablePlan> tables;
    for (const int spacing_m : {20, 50}) {
        const std::string protocol = fmt::format("ring-{}", spacing_m);
        tables.push_back({fmt::format("Table I: place recognition, a place every {} m", spacing_m),
                          protocol,
                          {ti_ring,
                           ring,
                           {"M2DP", "m2dp"},
                           {"Fast Histogram", "fast-histogram"},
                           sc_50,
                           polar,
                           cartesian},
                          {accuracy, kMaxF1, kAuc}});
        tables.push_back(
            {fmt::format("Table II: success within 3 m and 3°, a place every {} m", spacing_m),
             protocol,
             {sc_50, polar, ring, ti_ring},
             successes});
    }
    return tables;
}

std::vector<TablePlan> bvmatch_tables(bool /*has_map*/) {
    const Approach bvmatch{"BVMatch", "bvmatch"};
    return {{"Table II: recall",
             "bvmatch",
             {{"M2DP", "m2dp"}, bvmatch},
             {kRecallAt1Percent, kRecallAt1}},
            {"Table IV: pose estimation, on the pairs that BVMatch retrieves",
             "bvmatch",
             {{"SIFT", "bv-sift", {}, "bvmatch"}, bvmatch},
             errors_of_successes() + Figures{{{"SR (%)", 1}, [](const Result& run) {
                                                  return percent(run.metrics.pose_success_rate);
                                              }}}}};
}

std::vector<TablePlan> disco_tables(bool /*has_map*/) {
    const Figures yaw = error_figures("Yaw error (°)", &PoseError::rotation_deg, false);
    const Figure time{{"Runtime (ms)", 2}, [](const Result& run) {
                          return run.cost.describe_ms + run.cost.retrieve_ms;
                      }};
    const auto signature = [](const char* label, const std::string& choice) {
        return Approach{label, "disco", {"disco.signature=" + choice}};
    };
    return {
        {"Table II: place recognition",
         "disco-nclt",
         {{"DiSCO-occupied", "disco"},
          {"Scan Context", "scan-context", {"scan-context.rings=40", "scan-context.sectors=120"}}},
         {kRecallAt1, kRecallAt1Percent, kAuc}},
        {"Tables III and IV: orientation, by resolution",
         "disco-nclt",
         {{"3° a sector", "disco"}, {"1° a sector", "disco", {"disco.sectors=360"}}},
         Figures{kRecallAt1} + yaw + Figures{time}},
        {"Table V: cut-off frequency",
         "disco-nclt",
         {signature("LPF-256", "256"), signature("LPF-1024", "1024"), signature("LPF-4800", "all"),
          signature("HPF-1024", "high-pass")},
         {kRecallAt1, kRecallAt1Percent, time}}};
}

std::vector<TablePlan> stereo_tables(bool has_map) {
    const std::string protocol = has_map ? "stereo-robotcar" : "stereo-kitti";
    const std::vector<Approach> all = {
        {"DELIGHT", "delight"}, {"M2DP", "m2dp"}, {"Scan Context", "scan-context-stereo"}};
    const Figures accuracy = {kAuc, {{"Recall at 100 % precision", 4}, [](const Result& run) {
                                         return run.metrics.full_precision.recall();
                                     }}};
    const auto channels = [](const char* label, const std::string& choice) {
        return Approach{label, "scan-context-stereo", {"scan-context-stereo.channels=" + choice}};
    };
    return {{has_map ? "Table IV: accuracy" : "Table I: accuracy", protocol, all, accuracy},
            {"Table II: runtime", protocol, all, {kDescribeTime, kRetrieveTime}},
            {"Table V: the channels of Scan Context",
             protocol,
             {channels("Structure", "structure"), channels("Intensity", "intensity"),
              channels("Fused", "fused")},
             accuracy}};
}

}  // namespace

const std::vector<Paper>& all_papers() {
    static const std::vector<Paper> kPapers = {{"fresco", "fresco", fresco_tables},
                                               {"ring", "ring", ring_tables},
                                               {"bvmatch", "bvmatch", bvmatch_tables},
                                               {"disco", "disco", disco_tables},
                                               {"stereo", "scan-context-stereo", stereo_tables}};
    return kPapers;
}

const Paper& find_paper(std::string_view name) {
    std::vector<std::string> names;
    for (const Paper& paper : all_papers()) {
        if (paper.name == lower_case(trim(name))) return paper;
        names.push_back(paper.name);
    }
    throw UsageError(fmt::format("There is no experiment {}.{} The experiments are: {}.",
                                 excerpt(name), suggestion(name, names), join(names)));
}

}  // namespace loopscope
