#pragma once

#include "core/imaging/dot_products.h"
#include "core/methods/bvmatch/features.h"

namespace loopscope::bvmatch {

struct WordWeight {
    int word = 0;
    float weight = 0;
};

/// A TF-IDF vector of unit length, by rising word.
using Bag = std::vector<WordWeight>;

/// Section III-C. The inverse document frequencies are those of the scans that it was learnt from,
/// so the distance between two scans does not change as a database grows.
class Vocabulary : public Model {
public:
    /// `made_with` holds the settings that shaped its features, and `origin` where they came from.
    Vocabulary(Image words, Image idf, std::map<std::string, std::string> made_with,
               std::string origin);

    static ModelPointer learn(const TrainingScans& scans, const ParameterValues& settings,
                              Job& job);
    static ModelPointer load(const std::filesystem::path& file, const ParameterValues& settings);

    int size() const { return static_cast<int>(words_.rows()); }
    Bag bag_of(const Features& features, double count_power = 1) const;

    std::string summary() const override;
    std::string file_content() const override;

private:
    Image words_;
    Image idf_;  // one row
    std::map<std::string, std::string> made_with_;
    std::string origin_;
    std::string remark_;  // on the file that it was read from
    PackedVectors packed_;
};

}  // namespace loopscope::bvmatch
