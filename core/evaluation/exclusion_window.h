#pragma once

#include <vector>

#include "core/evaluation/protocol.h"

namespace loopscope {

/// Which earlier keyframes a query may meet, worked out one keyframe at a time.
class ExclusionWindow {
public:
    explicit ExclusionWindow(const ParameterValues& settings);

    void add_keyframe(const Pose& pose);

    /// The next keyframe is of another session, so it may meet all earlier ones.
    void start_session();

    /// The travel up to each keyframe.
    const std::vector<double>& travel_m() const { return travel_m_; }

    /// Tells whether two keyframes that have been added lie far enough apart to be matched.
    bool are_far_enough(std::size_t earlier, std::size_t later) const;

    /// How many entries the next query may use, if so many are old enough. A search tree that is
    /// rebuilt only now and then lags behind.
    int next_eligible(int old_enough);

private:
    double exclude_m_;
    std::size_t exclude_keyframes_;
    int refresh_;
    std::vector<double> travel_m_;
    Eigen::Vector3d last_place_ = Eigen::Vector3d::Zero();
    std::size_t first_of_session_ = 0;
    int queries_with_entries_ = 0;
    int eligible_ = 0;
};

}  // namespace loopscope
