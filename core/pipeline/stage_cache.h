#pragma once

#include <map>
#include <string>

#include "core/base/lru_cache.h"

namespace loopscope {

/// Names a stage's output, and says how many of them are kept. A few make undo instant.
template <typename Output>
struct CachedStage {
    std::string_view name;
    std::size_t kept = 16;
};

/// The latest outputs of every stage, by their keys. Any number of threads may share it.
class StageCache {
public:
    /// Returns null if the output is not cached.
    template <typename Output>
    std::shared_ptr<const Output> find(const CachedStage<Output>& stage, const std::string& key) {
        return std::static_pointer_cast<const Output>(outputs_of(stage.name, stage.kept).find(key));
    }

    template <typename Output>
    void insert(const CachedStage<Output>& stage, const std::string& key,
                std::shared_ptr<const Output> output) {
        outputs_of(stage.name, stage.kept).insert(key, std::move(output), 1);
    }

    /// No lock is held while `make` runs.
    template <typename Output, typename Make>
    std::shared_ptr<const Output> find_or_make(const CachedStage<Output>& stage,
                                               const std::string& key, const Make& make) {
        if (auto found = find(stage, key)) return found;
        auto made = std::make_shared<const Output>(make());
        insert(stage, key, made);
        return made;
    }

private:
    LruCache<std::string, void>& outputs_of(std::string_view stage, std::size_t kept) {
        const std::lock_guard lock(mutex_);
        return stages_.try_emplace(stage, kept).first->second;
    }

    std::mutex mutex_;
    std::map<std::string_view, LruCache<std::string, void>> stages_;
};

}  // namespace loopscope
