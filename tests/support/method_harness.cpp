#include "tests/support/method_harness.h"

namespace loopscope::test {

UserConfig user_config_of(const std::string& method, const std::string& preset,
                          const std::vector<std::string>& assignments) {
    UserConfig user_config;
    user_config.choose_method(method);
    user_config.choose_preset(preset);
    for (const std::string& assignment : assignments) user_config.assign(assignment);
    return user_config;
}

namespace {

/// Learnt from the one cloud.
ModelPointer model_for(const ResolvedConfig& config, const Cloud& cloud) {
    if (!config.method->model_training ||
        !config.values.holds(config.method->model_training->file->only_if))
        return nullptr;
    const auto scan = std::make_shared<const PreparedScan>(prepare_scan(cloud, config.values));
    Job job;
    return config.method->model_training->learn({"test", 1, [&](std::size_t) { return scan; }},
                                                config.values, job);
}

}  // namespace

MethodHarness::MethodHarness(const std::string& method, const std::string& preset,
                             const Cloud& typical, const std::vector<std::string>& assignments)
    : config_(user_config_of(method, preset, assignments),
              {make_profile({measure_scan(typical, true)})}),
      method_(config_.method->make(config_.values, model_for(config_, typical))) {}

DescriptorPointer MethodHarness::describe(const Cloud& cloud, Trace* trace) const {
    return method_->describe(prepare_scan(cloud, settings()), trace);
}

double MethodHarness::distance(const Cloud& query, const Cloud& match) const {
    return method_->compare(*describe(query), *describe(match), nullptr).distance;
}

PairInspection MethodHarness::inspect(const Cloud& query, const Cloud& match) const {
    return inspect_pair(*method_,
                        {0, std::make_shared<PreparedScan>(prepare_scan(query, settings()))},
                        {1, std::make_shared<PreparedScan>(prepare_scan(match, settings()))});
}

PoseError MethodHarness::error(const Cloud& query, const Cloud& match,
                               const Pose2& T_match_query) const {
    const auto estimate = inspect(query, match).estimate;
    return estimate ? pose_error(estimate->T_match_query, to_pose(T_match_query))
                    : PoseError{HUGE_VAL, HUGE_VAL};
}

}  // namespace loopscope::test
