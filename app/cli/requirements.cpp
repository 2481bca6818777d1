#include "app/cli/requirements.h"

#include <fmt/format.h>
#include <cmath>
#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope::cli {
namespace {

/// Every figure under its dotted name. One that this run does not give is null.
std::map<std::string, Json> figures_in(const Json& json) {
    std::map<std::string, Json> figures;
    for (const auto& [name, value] : json.items()) {
        if (value.is_number() || value.is_null()) figures[name] = value;
        if (!value.is_object() || name == "parameters") continue;
        for (const auto& [part, inner] : value.items()) {
            if (inner.is_number() || inner.is_null()) figures[name + "." + part] = inner;
        }
    }
    return figures;
}

}  // namespace

Requirement::Requirement(std::string_view text) {
    const std::size_t first = std::min(text.find_first_of("<>="), text.size());
    const std::size_t end = std::min(text.find_first_not_of("<>=", first), text.size());
    name_ = lower_case(trim(text.substr(0, first)));
    relation_ = text.substr(first, end - first);
    bound_ = parse_typed_number(trim(text.substr(end))).value_or(NAN);
    const std::set<std::string> relations = {">=", "<=", ">", "<", "==", "="};
    if (name_.empty() || !relations.contains(relation_) || !std::isfinite(bound_))
        throw UsageError(
            excerpt(text) +
            " is not a requirement. Write it in quotes, as in 'recall_at_full_precision>=0.8'.");
}

std::string Requirement::check(Json& figures) const {
    const auto known = figures_in(figures);
    const auto found = known.find(known.contains(name_) ? name_ : name_.substr(0, name_.find('.')));
    if (found == known.end() || (found->first != name_ && !found->second.is_null())) {
        std::vector<std::string> names;
        for (const auto& [name, value] : known) names.push_back(name);
        throw UsageError(fmt::format("There is no figure {}.{} The figures are: {}.",
                                     excerpt(name_), suggestion(name_, names), join(names)));
    }
    const double value = found->second.is_null() ? NAN : found->second.get<double>();
    const bool is_met = (relation_.ends_with('=') && value == bound_) ||
                        (relation_[0] == '>' && value > bound_) ||
                        (relation_[0] == '<' && value < bound_);
    const std::string text = fmt::format("{}{}{}", name_, relation_, bound_);
    figures["requirements"].push_back(
        {{"requirement", text}, {"value", found->second}, {"met", is_met}});
    if (is_met) return {};
    return fmt::format(
        "{} is not met: {}.", text,
        std::isnan(value) ? "this run gives no such figure" : fmt::format("it is {:.6g}", value));
}

}  // namespace loopscope::cli
