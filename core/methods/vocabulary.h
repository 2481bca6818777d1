#pragma once

#include <map>

#include "core/imaging/dot_products.h"
#include "core/methods/model.h"

namespace loopscope {

struct WordWeight {
    int word = 0;
    float weight = 0;
};

/// A TF-IDF vector of unit length, by rising word.
using Bag = std::vector<WordWeight>;

/// What sets one method's vocabularies apart from another's.
struct VocabularyKind {
    std::string method;
    std::string title;
    const Parameter<int>* words;

    /// Features that were made with other values of these fit the words less well.
    ParameterList shaping;

    /// The advice to give if no scan has a keypoint, as a sentence.
    std::string without_keypoints;
};

/// The words of a bag-of-words model. The inverse document frequencies are those of the scans that
/// it was learnt from, so the distance between two scans does not change as a database grows.
class Vocabulary : public Model {
public:
    /// Gives a scan's local descriptors, as rows of unit length.
    using Extract = std::function<Image(const PreparedScan&)>;

    /// `metadata` goes into the file: its format, its origin and the settings that shaped its
    /// features.
    Vocabulary(Image words, Image idf, std::map<std::string, std::string> metadata);

    static ModelPointer learn(const VocabularyKind& kind, const Extract& extract,
                              const TrainingScans& scans, const ParameterValues& settings,
                              Job& job);

    /// Throws InputError if the file is of another kind, or if its words are not `length` long,
    /// unless that is 0.
    static std::shared_ptr<const Vocabulary> load(const VocabularyKind& kind,
                                                  const std::filesystem::path& file,
                                                  const ParameterValues& settings, int length = 0);

    int size() const { return static_cast<int>(words_.rows()); }
    int word_length() const { return static_cast<int>(words_.cols()); }
    Bag bag_of(const Image& descriptors, double count_power = 1) const;

    std::string summary() const override;
    std::string file_content() const override;

private:
    Image words_;
    Image idf_;  // one row
    std::map<std::string, std::string> metadata_;
    std::string remark_;  // on the file that it was read from
    PackedVectors packed_;
};

}  // namespace loopscope
