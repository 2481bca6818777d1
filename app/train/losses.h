#pragma once

#include <torch/types.h>

namespace loopscope::training {

// A batch holds a query for each place, and then a positive for each. These are the differentiable
// forms of core/methods/disco/spectrum.h.

/// `band` is disco::kept_band's. A row for each scan.
torch::Tensor signatures_of(const torch::Tensor& features, const torch::Tensor& band,
                            bool unit_length);

/// Equation 6, with squared distances as in the authors' program; the mean over the places. With
/// relative margins, distances are in units of half the batch's mean between negatives.
torch::Tensor quadruplet_loss(const torch::Tensor& signatures, const torch::Tensor& is_negative,
                              bool relative_margins);

/// Not in the paper: a softmax loss on the correlation that re-ranks the candidates. It is low if
/// each query's feature map correlates far better with its positive's than with the negatives'.
torch::Tensor correlation_loss(const torch::Tensor& features, const torch::Tensor& is_negative);

/// Equation 14: the cross-entropy of the softmax of the phase correlation.
torch::Tensor yaw_loss(const torch::Tensor& features, const torch::Tensor& log_gain,
                       const std::vector<double>& yaws_deg);

}  // namespace loopscope::training
