#include "tests/support/method_bench.h"

namespace loopscope::test {

Configuration configuration_of(const std::string& method, const std::string& preset,
                               const std::vector<std::string>& assignments) {
    Configuration configuration;
    configuration.choose_method(method);
    configuration.choose_preset(preset);
    for (const std::string& assignment : assignments) configuration.assign(assignment);
    return configuration;
}

namespace {

/// Learnt from the one cloud.
ModelPointer model_for(const Setup& setup, const Cloud& cloud) {
    if (!setup.method->learning || !setup.values.holds(setup.method->learning->file->only_if))
        return nullptr;
    const auto scan = std::make_shared<const PreparedScan>(prepare_scan(cloud, setup.values));
    Job job;
    return setup.method->learning->learn({"test", 1, [&](std::size_t) { return scan; }},
                                         setup.values, job);
}

}  // namespace

MethodBench::MethodBench(const std::string& method, const std::string& preset, const Cloud& typical,
                         const std::vector<std::string>& assignments)
    : setup_(configuration_of(method, preset, assignments),
             {make_profile({measure_scan(typical, true)})}),
      method_(setup_.method->make(setup_.values, model_for(setup_, typical))) {}

DescriptorPointer MethodBench::describe(const Cloud& cloud, Trace* trace) const {
    return method_->describe(prepare_scan(cloud, settings()), trace);
}

double MethodBench::distance(const Cloud& query, const Cloud& match) const {
    return method_->compare(*describe(query), *describe(match), nullptr).distance;
}

PairInspection MethodBench::inspect(const Cloud& query, const Cloud& match) const {
    return inspect_pair(*method_,
                        {0, std::make_shared<PreparedScan>(prepare_scan(query, settings()))},
                        {1, std::make_shared<PreparedScan>(prepare_scan(match, settings()))});
}

PoseError MethodBench::error(const Cloud& query, const Cloud& match,
                             const Pose2& T_match_query) const {
    const auto estimate = inspect(query, match).estimate;
    return estimate ? pose_error(estimate->T_match_query, to_pose(T_match_query))
                    : PoseError{HUGE_VAL, HUGE_VAL};
}

}  // namespace loopscope::test
