#pragma once

#include "core/methods/serialisable_method.h"
#include "core/methods/vocabulary.h"

namespace loopscope {

struct BagDescriptor : Descriptor {
    Bag bag;
};

/// An index of BagDescriptors.
std::unique_ptr<Index> make_inverted_index(int words);

/// The Euclidean distance between two bags.
double bag_distance(const Bag& query, const Bag& match);

/// A method that shortlists by a bag of words. `Kind` derives from BagDescriptor.
template <typename Kind>
class BagOfWordsMethod : public SerialisableMethod<Kind> {
public:
    explicit BagOfWordsMethod(const ModelPointer& model)
        : vocabulary_(std::static_pointer_cast<const Vocabulary>(model)) {}

    std::unique_ptr<Index> make_index() const override {
        return make_inverted_index(vocabulary_->size());
    }

    double rough_distance(const Descriptor& query, const Descriptor& match) const override {
        return vocabulary_ ? bag_distance(unwrap(query).bag, unwrap(match).bag) : NAN;
    }

protected:
    static const Kind& unwrap(const Descriptor& descriptor) {
        return static_cast<const Kind&>(descriptor);
    }

    /// This is null while the vocabulary is being learnt.
    const Vocabulary* vocabulary() const { return vocabulary_.get(); }

    /// Records the distance by words, for a comparison that is scored otherwise.
    void trace_words(const Descriptor& query, const Descriptor& match, Trace* trace) const {
        if (trace != nullptr && vocabulary_)
            trace->values.push_back({{"Distance by words", ""}, rough_distance(query, match)});
    }

private:
    std::shared_ptr<const Vocabulary> vocabulary_;
};

}  // namespace loopscope
