#include "core/tuning/trial_store.h"

#include <fmt/format.h>
#include <zlib.h>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kFormatVersion = 1;

std::string digest_of(const std::string& key) {
    const auto* bytes = reinterpret_cast<const Bytef*>(key.data());
    return fmt::format("{:08x}{:08x}", crc32_z(0, bytes, key.size()),
                       adler32_z(1, bytes, key.size()));
}

}  // namespace

TrialStore::TrialStore(const fs::path& folder, const Search& search)
    : folder_(folder / digest_of(search.key())), search_(search) {}

fs::path TrialStore::file_of(int number) const {
    return folder_ / fmt::format("{}.json", number);
}

std::optional<Trial> TrialStore::find(int number) const {
    try {
        const Json json = Json::parse(read_file(file_of(number)));
        Trial trial{number,       search_.changes_of(number), json.at("score"),  json.at("auc"),
                    std::nullopt, json.at("time_ms"),         json.at("failure")};
        if (json.contains("held_out_score")) trial.held_out_score = json.at("held_out_score");
        if (json.at("format_version") == kFormatVersion &&
            json.at("changes") == describe_changes(trial.changes, ""))
            return trial;
    } catch (const InputError&) {
        return std::nullopt;
    } catch (const Json::exception&) {
        return std::nullopt;
    }
    return std::nullopt;
}

void TrialStore::keep(const Trial& trial) const {
    Json json = {{"format_version", kFormatVersion},
                 {"changes", describe_changes(trial.changes, "")},
                 {"score", trial.score},
                 {"auc", trial.auc},
                 {"time_ms", trial.time_ms},
                 {"failure", trial.failure}};
    if (trial.held_out_score) json["held_out_score"] = *trial.held_out_score;
    std::error_code ignored;  // writing into it gives the better message
    fs::create_directories(folder_, ignored);
    write_atomically(file_of(trial.number),
                     json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

Search search_to_resume(SearchPlan plan, const fs::path& folder) {
    const auto is_begun = [&](const Search& search) {
        std::error_code ignored;
        return fs::is_directory(TrialStore(folder, search).folder(), ignored);
    };
    Search present(plan);
    if (is_begun(present)) return present;
    for (const bool is_raw : {false, plan.start.overrides[kAcceptScore] != "relative"}) {
        plan.is_resumed_raw = is_raw;
        for (plan.edition = kPresetEdition; plan.edition > 0; --plan.edition) {
            if (Search earlier(plan); is_begun(earlier)) return earlier;
        }
    }
    return present;
}

std::string trials_csv(const Search& search, const std::vector<Trial>& trials) {
    const SearchPlan& plan = search.plan();
    std::vector<std::string> names;
    for (const std::shared_ptr<Study>& study : plan.tuned_on) names.push_back(study->drive().name);
    const ResolvedConfig start = plan.tuned_on.front()->resolve(plan.start);
    std::string csv = "sequences,trial,score,held_out_score,auc,ms_per_keyframe,failure";
    for (const Dimension& one : plan.space) csv += "," + one.parameter->name;
    for (const Trial& trial : trials) {
        const auto cell = [&](const std::optional<double>& value) {
            return value && trial.failure.empty() ? fmt::format("{}", *value) : "";
        };
        csv += fmt::format("\n{},{},{},{},{},{},{}", csv_text(join(names, " + ")), trial.number,
                           cell(trial.score), cell(trial.held_out_score), cell(trial.auc),
                           cell(trial.time_ms), csv_text(trial.failure));
        for (const Dimension& one : plan.space)
            csv += fmt::format(
                ",{}",
                to_text((trial.changes.contains(*one.parameter) ? trial.changes : start.values)
                            .value(*one.parameter)));
    }
    return csv + "\n";
}

}  // namespace loopscope
