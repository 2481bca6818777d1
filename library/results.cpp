#include "library/results.h"

namespace loopscope {

using Verdict = Detector::Verdict;

Detector::Pose to_rows(const Pose& pose) {
    Detector::Pose rows;
    Eigen::Matrix<double, 3, 4, Eigen::RowMajor>::Map(rows.data()) = pose.affine();
    return rows;
}

Detector::Candidate::Candidate(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

std::int64_t Detector::Candidate::query() const {
    return data_->loop.query;
}

std::int64_t Detector::Candidate::match() const {
    return data_->loop.match;
}

std::optional<std::int64_t> Detector::Candidate::query_stamp_ns() const {
    return data_->query_stamp_ns;
}

std::optional<std::int64_t> Detector::Candidate::match_stamp_ns() const {
    return data_->match_stamp_ns;
}

double Detector::Candidate::distance() const {
    return data_->loop.distance;
}

std::optional<double> Detector::Candidate::relative_score() const {
    const RelativeScore& score = data_->loop.relative;
    return score.is_known() ? std::optional(score.value) : std::nullopt;
}

bool Detector::Candidate::is_loop() const {
    return verdict() == Verdict::accepted || verdict() == Verdict::confirmed;
}

Verdict Detector::Candidate::verdict() const {
    using Own = CandidateReport::Verdict;
    switch (data_->verdict) {
        case Own::accepted:
            return Verdict::accepted;
        case Own::confirmed:
            return Verdict::confirmed;
        case Own::ambiguous:
            return Verdict::ambiguous;
        case Own::over_threshold:
            return Verdict::over_threshold;
        case Own::gated:
            return Verdict::gated;
        case Own::rejected:
            break;
    }
    return Verdict::rejected;
}

std::string Detector::Candidate::reason() const {
    return data_->reason;
}

std::optional<Detector::Pose> Detector::Candidate::T_match_query() const {
    return data_->edge ? std::optional(to_rows(data_->edge->T_from_to)) : std::nullopt;
}

bool Detector::Candidate::has_translation() const {
    return data_->loop.pose && data_->loop.pose->has_translation;
}

std::optional<Detector::Covariance> Detector::Candidate::covariance() const {
    if (!data_->edge) return std::nullopt;
    Covariance rows{};
    Matrix6::Map(rows.data()).diagonal() = data_->edge->deviations.cwiseAbs2();
    return rows;
}

Detector::Trajectory::Trajectory(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

std::size_t Detector::Trajectory::size() const {
    return data_->poses.size();
}

std::int64_t Detector::Trajectory::scan(std::size_t keyframe) const {
    return data_->scans.at(keyframe);
}

std::optional<std::int64_t> Detector::Trajectory::stamp_ns(std::size_t keyframe) const {
    return data_->notes.at(keyframe).stamp_ns;
}

Detector::Pose Detector::Trajectory::pose(std::size_t keyframe) const {
    return to_rows(data_->poses.at(keyframe));
}

bool Detector::Trajectory::is_linked(std::size_t keyframe) const {
    return data_->is_linked.at(keyframe);
}

std::string Detector::Trajectory::warning() const {
    return data_->problem;
}

}  // namespace loopscope
