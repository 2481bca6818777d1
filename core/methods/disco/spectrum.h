#pragma once

#include <string_view>
#include <vector>

#include "core/imaging/fft.h"

namespace loopscope::disco {

/// Whitening divides by the magnitude plus this share of its mean. With nothing added, frequencies
/// that hold only noise would count as much as the rest.
constexpr float kWhiteningFloor = 0.1F;

/// The frequencies that a choice of `disco.signature` keeps: 1 in an image that has frequency zero
/// in its middle.
Image kept_band(std::string_view signature, int sectors);

/// The magnitudes, laid out likewise, of a feature map's half spectrum; the transform is unitary.
Image centred_magnitudes(const ComplexImage& half);

std::vector<float> signature_of(const Image& magnitudes, const Image& band, bool unit_length);

/// By phase correlation and a softmax: the probability that the yaw of T_match_query is each number
/// of sectors.
std::vector<float> yaw_distribution(const ComplexImage& query, const ComplexImage& match,
                                    float gain);

/// The correlation coefficient of two feature maps, for a yaw of T_match_query of each number of
/// sectors. Each ring's mean is taken out first, since it mostly follows the sensor and not the
/// place.
std::vector<float> correlation_by_yaw(const ComplexImage& query, const ComplexImage& match);

/// The circular mean, which unlike the paper's linear one holds where the angle wraps round.
double expected_yaw_deg(const std::vector<float>& distribution);

}  // namespace loopscope::disco
