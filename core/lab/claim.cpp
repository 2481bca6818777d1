#include "core/lab/claim.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope::lab {
namespace {

constexpr std::string_view kBefore = "before.";

}  // namespace

Claim::Claim(std::string text) : text_(std::move(text)) {
    const auto refuse = [&] {
        return UsageError(
            fmt::format("{} is not a claim. Write two terms with < or > between them, as in "
                        "a.distance < 0.5 * a.threshold.",
                        excerpt(text_)));
    };
    const std::size_t at = text_.find_first_of("<>");
    if (at == std::string::npos || text_.find_first_of("<>=", at + 1) != std::string::npos)
        throw refuse();
    relation_ = text_[at];
    for (int side = 0; side < 2; ++side) {
        for (const std::string_view part : split(split(text_, relation_)[side], '*')) {
            if (const auto number = parse_number(trim(part))) {
                terms_[side].factor *= *number;
            } else if (trim(part).empty() || !terms_[side].figure.empty()) {
                throw refuse();
            } else {
                terms_[side].figure = trim(part);
            }
        }
    }
}

double Claim::Term::value(const Figures& now, const Figures& before) const {
    if (figure.empty()) return factor;
    const bool is_earlier = figure.starts_with(kBefore);
    const Figures& figures = is_earlier ? before : now;
    const auto found = figures.find(figure.substr(is_earlier ? kBefore.size() : 0));
    return found == figures.end() ? NAN : factor * found->second;
}

bool Claim::holds(const Figures& now, const Figures& before) const {
    const double left = terms_[0].value(now, before);
    const double right = terms_[1].value(now, before);
    return relation_ == '<' ? left < right : left > right;
}

std::string Claim::measured(const Figures& now, const Figures& before) const {
    const auto shown = [&](const Term& term) {
        const double value = term.value(now, before);
        return std::isnan(value) ? fmt::format("(no value for {})", term.figure)
                                 : fmt::format("{:.4g}", value);
    };
    return fmt::format("{} {} {}", shown(terms_[0]), relation_, shown(terms_[1]));
}

}  // namespace loopscope::lab
