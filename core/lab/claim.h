#pragma once

#include <array>
#include <string>

#include "core/lab/figures.h"

namespace loopscope::lab {

/// "a.distance < 0.5 * before.a.distance": two terms, each a number, a figure or their product.
class Claim {
public:
    /// Throws UsageError.
    explicit Claim(std::string text);

    const std::string& text() const { return text_; }

    /// False where a figure is missing or has no value.
    bool holds(const Figures& now, const Figures& before) const;

    /// The claim with its figures filled in, as in "0.12 < 0.4".
    std::string measured(const Figures& now, const Figures& before) const;

private:
    struct Term {
        double factor = 1;
        std::string figure;

        double value(const Figures& now, const Figures& before) const;
    };

    std::string text_;
    std::array<Term, 2> terms_;
    char relation_ = '<';
};

}  // namespace loopscope::lab
