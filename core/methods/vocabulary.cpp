#include "core/methods/vocabulary.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/imaging/tensor_file.h"
#include "core/methods/k_means.h"

namespace loopscope {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::size_t kMostTrainingScans = 200;
constexpr Eigen::Index kFeaturesAWord = 10;
constexpr Eigen::Index kMostFeaturesAWord = 20;

std::string format_of(const VocabularyKind& kind) {
    return fmt::format("loopscope-{}-vocabulary", kind.method);
}

/// Rows taken evenly from all the scans' rows.
Image pooled(const std::vector<Image>& scans, Eigen::Index total, Eigen::Index wanted) {
    Image samples(wanted, scans.front().cols());
    Eigen::Index seen = 0;
    Eigen::Index taken = 0;
    for (const Image& scan : scans) {
        for (Eigen::Index row = 0; row < scan.rows(); ++row) {
            if (taken < wanted && taken * total <= seen++ * wanted)
                samples.row(taken++) = scan.row(row);
        }
    }
    return samples.topRows(taken);
}

/// ln((scans + 1) / scans with the word). The 1 keeps a word that all scans have from vanishing.
Image inverse_document_frequencies(const std::vector<Image>& scans, const Image& words, Job& job) {
    const PackedVectors packed(words);
    std::vector<std::vector<int>> used(scans.size());
    job.for_each("Weighing the words", scans.size(),
                 [&](std::size_t i) { used[i] = nearest_centres(scans[i], packed); });
    Image documents = Image::Zero(1, words.rows());
    for (const std::vector<int>& scan : used) {
        for (const int word : std::set(scan.begin(), scan.end())) documents(word) += 1;
    }
    return (static_cast<float>(scans.size() + 1) / documents.max(1.0F)).log();
}

}  // namespace

Vocabulary::Vocabulary(Image words, Image idf, std::map<std::string, std::string> metadata)
    : words_(std::move(words)),
      idf_(std::move(idf)),
      metadata_(std::move(metadata)),
      packed_(words_) {}

ModelPointer Vocabulary::learn(const VocabularyKind& kind, const Extract& extract,
                               const TrainingScans& scans, const ParameterValues& settings,
                               Job& job) {
    std::vector<Image> features(std::min(scans.count, kMostTrainingScans));
    job.for_each("Finding features for the vocabulary", features.size(), [&](std::size_t i) {
        if (const auto scan = scans.scan(i * scans.count / features.size()))
            features[i] = extract(*scan);
    });
    std::erase_if(features, [](const Image& scan) { return scan.rows() == 0; });
    Eigen::Index total = 0;
    for (const Image& scan : features) total += scan.rows();
    if (total == 0) {
        throw InputError(scans.drive_name, "no scan has a keypoint to learn a vocabulary from. " +
                                               kind.without_keypoints);
    }
    const auto count = static_cast<int>(
        std::clamp<Eigen::Index>(total / kFeaturesAWord, 1, settings[*kind.words]));
    const Image samples = pooled(features, total, std::min(total, count * kMostFeaturesAWord));
    Image words = k_means(samples, count, job);
    Image idf = inverse_document_frequencies(features, words, job);
    std::map<std::string, std::string> metadata = {
        {"format", format_of(kind)},
        {"format_version", std::to_string(kFormatVersion)},
        {"origin",
         fmt::format("learnt from {} of {}", counted(features.size(), "scan"), scans.drive_name)}};
    for (const ParameterSpec* parameter : kind.shaping)
        metadata[parameter->name] = to_text(settings.value(*parameter));
    return std::make_shared<Vocabulary>(std::move(words), std::move(idf), std::move(metadata));
}

std::shared_ptr<const Vocabulary> Vocabulary::load(const VocabularyKind& kind,
                                                   const std::filesystem::path& file,
                                                   const ParameterValues& settings, int length) {
    TensorFile content = read_safetensors(file);
    const Image& words = content.tensors["words"];
    const Image& idf = content.tensors["idf"];
    const double version = parse_number(content.metadata["format_version"]).value_or(0);
    if (content.metadata["format"] == format_of(kind) && version > kFormatVersion) {
        throw InputError(file, fmt::format("is in format version {}, and this Loopscope reads up "
                                           "to version {}. Update Loopscope.",
                                           version, kFormatVersion));
    }
    if (content.metadata["format"] != format_of(kind) || (length > 0 && words.cols() != length) ||
        words.size() == 0 || idf.rows() != 1 || idf.cols() != words.rows() ||
        words.abs().maxCoeff() > 2 || idf.minCoeff() < 0 || idf.maxCoeff() > 100) {
        throw InputError(
            file,
            fmt::format("is not a {} vocabulary. Make one with `loopscope-cli train --method {}`.",
                        kind.title, kind.method));
    }

    std::vector<std::string> differences;
    for (const ParameterSpec* parameter : kind.shaping) {
        if (const std::string& made_with = content.metadata[parameter->name];
            made_with != to_text(settings.value(*parameter)))
            differences.push_back(fmt::format("{} = {}", parameter->name, excerpt(made_with)));
    }
    content.metadata.try_emplace("origin");
    auto vocabulary = std::make_shared<Vocabulary>(words, idf, content.metadata);
    vocabulary->remark_ = fmt::format(", read from {}", file.filename().string());
    if (!differences.empty())
        vocabulary->remark_ +=
            fmt::format("; it may fit badly, as it was learnt with {}", join(differences));
    return vocabulary;
}

Bag Vocabulary::bag_of(const Image& descriptors, double count_power) const {
    std::map<int, float> weights;
    for (const int word : nearest_centres(descriptors, packed_)) weights[word] += 1;
    for (auto& [word, weight] : weights)
        weight = idf_(word) * std::pow(weight, static_cast<float>(count_power));
    float squares = 1e-20F;
    for (const auto& [word, weight] : weights) squares += weight * weight;
    Bag bag;
    for (const auto& [word, weight] : weights) bag.push_back({word, weight / std::sqrt(squares)});
    return bag;
}

std::string Vocabulary::summary() const {
    return fmt::format("A vocabulary of {}, {}{}.", counted(size(), "word"), metadata_.at("origin"),
                       remark_);
}

std::string Vocabulary::file_content() const {
    return to_safetensors({metadata_, {{"words", words_}, {"idf", idf_}}});
}

}  // namespace loopscope
