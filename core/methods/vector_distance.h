#pragma once

#include <Eigen/Core>
#include <span>
#include <string_view>

namespace loopscope {

enum class VectorMetric { euclidean, cosine, manhattan };

inline VectorMetric metric_named(std::string_view name) {
    return name == "cosine"      ? VectorMetric::cosine
           : name == "manhattan" ? VectorMetric::manhattan
                                 : VectorMetric::euclidean;
}

/// The vectors must be equally long. The cosine distance is 1 minus the cosine of their angle.
inline float vector_distance(VectorMetric metric, std::span<const float> one,
                             std::span<const float> other) {
    const auto a = Eigen::VectorXf::Map(one.data(), std::ssize(one));
    const auto b = Eigen::VectorXf::Map(other.data(), std::ssize(other));
    if (metric == VectorMetric::euclidean) return (a - b).norm();
    if (metric == VectorMetric::manhattan) return (a - b).lpNorm<1>();
    // Rounding must not give a negative distance, which would pass for a similarity.
    return std::max(1 - a.dot(b) / std::max(a.norm() * b.norm(), 1e-30F), 0.0F);
}

}  // namespace loopscope
