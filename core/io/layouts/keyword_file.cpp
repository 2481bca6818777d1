#include "core/io/layouts/keyword_file.h"

#include "core/base/text.h"

namespace loopscope {

KeywordFile read_keyword_file(const std::filesystem::path& file) {
    const std::string text = lower_case(read_text(file));
    KeywordFile entries;
    std::string keyword;
    for (const auto& [line, content] : Lines(text, file)) {
        for (const std::string_view word : split_words(content)) {
            if (const auto number = parse_typed_number(word)) {
                entries[keyword].push_back(*number);
            } else {
                keyword = word.substr(0, word.find(':'));
            }
        }
    }
    return entries;
}

std::optional<Pose> matrix_in(std::span<const double> values) {
    const auto pose = values.size() == 16 ? pose_from_rows(values.first<12>()) : std::nullopt;
    return pose && pose->translation().norm() < 1e8 ? pose : std::nullopt;
}

}  // namespace loopscope
