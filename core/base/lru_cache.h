#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>

namespace loopscope {

/// A thread-safe cache that drops its least recently used values once their costs pass a budget.
template <typename Key, typename Value>
class LruCache {
public:
    using Pointer = std::shared_ptr<const Value>;

    explicit LruCache(std::size_t budget) : budget_(budget) {}

    Pointer find(const Key& key) {
        const std::lock_guard lock(mutex_);
        const auto found = positions_.find(key);
        if (found == positions_.end()) return nullptr;
        entries_.splice(entries_.begin(), entries_, found->second);
        return found->second->value;
    }

    void insert(const Key& key, Pointer value, std::size_t cost) {
        const std::lock_guard lock(mutex_);
        if (positions_.contains(key)) return;
        entries_.push_front({key, std::move(value), cost});
        positions_[key] = entries_.begin();
        spent_ += cost;
        while (spent_ > budget_) {
            spent_ -= entries_.back().cost;
            positions_.erase(entries_.back().key);
            entries_.pop_back();
        }
    }

    /// The cached value, or else make()'s, at a cost of 1. No lock is held while making.
    template <typename Make>
    Pointer find_or_make(const Key& key, const Make& make) {
        if (Pointer found = find(key)) return found;
        Pointer made = std::make_shared<const Value>(make());
        insert(key, made, 1);
        return made;
    }

    std::size_t spent() const {
        const std::lock_guard lock(mutex_);
        return spent_;
    }

private:
    struct Entry {
        Key key;
        Pointer value;
        std::size_t cost;
    };

    std::size_t budget_;
    std::size_t spent_ = 0;
    std::list<Entry> entries_;
    std::map<Key, typename std::list<Entry>::iterator> positions_;
    mutable std::mutex mutex_;
};

}  // namespace loopscope
