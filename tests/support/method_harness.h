#pragma once

#include "core/config/resolved_config.h"
#include "core/evaluation/loop.h"
#include "core/study/pair_inspection.h"

namespace loopscope::test {

UserConfig user_config_of(const std::string& method, const std::string& preset,
                          const std::vector<std::string>& assignments);

/// Runs a method on clouds in memory, under a preset fitted to one of them.
class MethodHarness {
public:
    MethodHarness(const std::string& method, const std::string& preset, const Cloud& typical,
                  const std::vector<std::string>& assignments = {});

    const ResolvedConfig& config() const { return config_; }
    const ParameterValues& settings() const { return config_.values; }
    const Method& method() const { return *method_; }
    DescriptorPointer describe(const Cloud& cloud, Trace* trace = nullptr) const;
    double distance(const Cloud& query, const Cloud& match) const;
    PairInspection inspect(const Cloud& query, const Cloud& match) const;

    /// Infinite if the method gives no pose.
    PoseError error(const Cloud& query, const Cloud& match, const Pose2& T_match_query) const;

private:
    ResolvedConfig config_;
    std::unique_ptr<Method> method_;
};

}  // namespace loopscope::test
