#pragma once

#include <loopscope/detector.h>

#include "core/detector/online_report.h"

namespace loopscope {

struct Detector::Candidate::Data : CandidateReport {};
struct Detector::Trajectory::Data : OnlineGraph {
    std::vector<loopscope::Pose> poses;
    std::string problem;
};

Detector::Pose to_rows(const Pose& pose);

}  // namespace loopscope
