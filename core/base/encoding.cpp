#include "core/base/encoding.h"

#include <fmt/format.h>
#include <iconv.h>

#include "core/base/error.h"

namespace loopscope {

using namespace std::string_view_literals;

const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    if (bytes.size() < 4) return nullptr;
    if (bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
    if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) return "UTF-16BE";
    return nullptr;
}

std::string to_utf8(std::string bytes, const char* encoding, const std::filesystem::path& file) {
    std::string text(2 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) != -1) {
        iconv(converter, &in, &in_left, &out, &out_left);
        iconv_close(converter);
    }
    if (in_left != 0) {
        throw InputError(file, fmt::format("is not valid {} at byte {}. Save it as UTF-8 text.",
                                           encoding, bytes.size() - in_left));
    }
    text.resize(text.size() - out_left);
    return text;
}

}  // namespace loopscope
