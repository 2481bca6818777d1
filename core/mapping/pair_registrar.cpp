#include "core/mapping/pair_registrar.h"

#include "core/base/disk_cache.h"
#include "core/base/error.h"
#include "core/base/packing.h"

namespace loopscope {

std::optional<Registration> RegistrationMemo::find_or_make(
    const std::string& key, const std::function<std::optional<Registration>()>& compute) {
    {
        const std::lock_guard lock(mutex_);
        if (const auto found = entries_.find(key); found != entries_.end()) return found->second;
    }
    std::optional<Registration> made = compute();
    const std::lock_guard lock(mutex_);
    entries_.emplace(key, made);
    return made;
}

std::size_t RegistrationMemo::size() const {
    const std::lock_guard lock(mutex_);
    return entries_.size();
}

std::string RegistrationMemo::serialise() const {
    std::vector<std::string> keys;
    std::vector<std::optional<Registration>> values;
    const std::lock_guard lock(mutex_);
    for (const auto& [key, value] : entries_) {
        keys.push_back(key);
        values.push_back(value);
    }
    return pack(keys, values);
}

void RegistrationMemo::deserialise(std::string_view bytes) {
    std::vector<std::string> keys;
    std::vector<std::optional<Registration>> values;
    unpack(bytes, keys, values);
    const std::lock_guard lock(mutex_);
    for (std::size_t i = 0; i < keys.size(); ++i) entries_.emplace(keys[i], values[i]);
}

std::shared_ptr<const RegistrationScan> PairRegistrar::scan(int number) {
    if (auto cached = scans_.find(number)) return cached;
    auto made = std::make_shared<const RegistrationScan>(*load_(number), options_);
    scans_.insert(number, made, made->bytes());
    return made;
}

void PairRegistrar::register_candidate(LoopCandidate& candidate, const Job& job,
                                       bool only_if_distinct, double open_m) {
    const std::optional<PoseEstimate>& start = candidate.estimate;
    const std::string key =
        hash_of(pack(candidate.query, candidate.match, only_if_distinct, open_m) +
                (start ? pack(start->T_match_query, start->has_translation) : ""));
    candidate.registration = memo_.find_or_make(key, [&]() -> std::optional<Registration> {
        try {
            const auto query = scan(candidate.query);
            const auto match = scan(candidate.match);
            if (only_if_distinct && !may_fit_distinctly(*query, *match, start)) return std::nullopt;
            return register_pair(*query, *match, start, options_, job, open_m);
        } catch (const InputError&) {
            return std::nullopt;  // The run itself reports an unreadable scan.
        }
    });
}

}  // namespace loopscope
