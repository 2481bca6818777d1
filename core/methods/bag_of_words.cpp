#include "core/methods/bag_of_words.h"

#include <algorithm>
#include <cmath>

namespace loopscope {
namespace {

const Bag& bag_in(const Descriptor& descriptor) {
    return static_cast<const BagDescriptor&>(descriptor).bag;
}

/// Lists the entries under each word, so that a query touches only those that share a word with it.
class InvertedIndex : public Index {
public:
    explicit InvertedIndex(int words) : postings_(words) {}

    void add(const DescriptorPointer& descriptor) override {
        for (const auto& [word, weight] : bag_in(*descriptor))
            postings_[word].emplace_back(size_, weight);
        ++size_;
    }

    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override {
        std::vector<float> cosines(among);
        for (const auto& [word, weight] : bag_in(query)) {
            for (const auto& [entry, entry_weight] : postings_[word]) {
                if (entry >= among) break;
                cosines[entry] += weight * entry_weight;
            }
        }
        return most_similar(cosines, count);
    }

private:
    std::vector<std::vector<std::pair<int, float>>> postings_;
    int size_ = 0;
};

}  // namespace

std::unique_ptr<Index> make_inverted_index(int words) {
    return std::make_unique<InvertedIndex>(words);
}

double bag_distance(const Bag& query, const Bag& match) {
    auto other = match.begin();
    float cosine = 0;
    for (const auto& [word, weight] : query) {
        while (other != match.end() && other->word < word) ++other;
        if (other != match.end() && other->word == word) cosine += weight * other->weight;
    }
    return std::sqrt(std::max(0.0, 2 - 2.0 * cosine));
}

}  // namespace loopscope
