#pragma once

#include <vector>

namespace loopscope {

/// The least of 1, 2, 5, 10, 20, … (at any power of ten) that is not under `least`.
double round_step(double least);

/// Round values between the two ends, in either order; at most about `most` of them. Angles in
/// degrees get steps such as 45 and 90.
std::vector<double> ticks_between(double a, double b, double most, bool degrees = false);

/// The value rounded to so many significant digits.
double to_significant(double value, int digits);

}  // namespace loopscope
