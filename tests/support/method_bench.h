#pragma once

#include "core/evaluation/loop.h"
#include "core/study/pair_inspection.h"
#include "core/study/setup.h"

namespace loopscope::test {

Configuration configuration_of(const std::string& method, const std::string& preset,
                               const std::vector<std::string>& assignments);

/// Runs a method on clouds in memory, under a preset fitted to one of them.
class MethodBench {
public:
    MethodBench(const std::string& method, const std::string& preset, const Cloud& typical,
                const std::vector<std::string>& assignments = {});

    const Setup& setup() const { return setup_; }
    const Settings& settings() const { return setup_.values; }
    const Method& method() const { return *method_; }
    DescriptorPointer describe(const Cloud& cloud, Trace* trace = nullptr) const;
    double distance(const Cloud& query, const Cloud& match) const;
    PairInspection inspect(const Cloud& query, const Cloud& match) const;

    /// Infinite if the method gives no pose.
    PoseError error(const Cloud& query, const Cloud& match, const Pose2& T_match_query) const;

private:
    Setup setup_;
    std::unique_ptr<Method> method_;
};

}  // namespace loopscope::test
