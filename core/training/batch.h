#pragma once

#include "core/training/examples.h"

namespace loopscope::training {

struct Batch {
    std::vector<Image> inputs;     // a query for each place, and then a positive for each
    std::vector<double> yaws_deg;  // of each T_positive_query
    Image is_negative;             // 1 between the inputs that show different places
};

/// The batch of one step, which depends on nothing but these arguments. `hard_negatives` is a
/// Validation's.
Batch make_batch(const Examples& examples, const Image& hard_negatives,
                 const ParameterValues& settings, int step, const Job& job);

}  // namespace loopscope::training
