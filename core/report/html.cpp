#include "core/report/html.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/png.h"

namespace loopscope {
namespace {

std::string base64(std::string_view bytes) {
    constexpr std::string_view kDigits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::string_view group = bytes.substr(at, 3);
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < 3; ++i)
            bits = bits << 8 | (i < group.size() ? static_cast<unsigned char>(group[i]) : 0);
        for (std::size_t i = 0; i < 4; ++i)
            text += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
    }
    return text;
}

}  // namespace

std::string html_text(std::string_view text) {
    std::string escaped;
    for (const char letter : valid_utf8(text)) {
        const bool is_markup = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
        escaped += is_markup ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
    }
    return escaped;
}

std::string html_table(const std::vector<std::vector<std::string>>& rows) {
    std::string html = "<table>\n";
    for (const std::vector<std::string>& row : rows) {
        if (row.empty()) continue;
        html += "<tr>";
        for (const std::string& cell : row)
            html +=
                fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", html_text(cell));
        html += "</tr>\n";
    }
    return html + "</table>\n";
}

std::string html_figure(const TraceImage& image, std::pair<float, float> range,
                        std::string_view caption) {
    const auto span_of = [](const Axis& axis) {
        return fmt::format("{} {:.3g} to {:.3g}", axis.quantity.title(), axis.from, axis.to);
    };
    return fmt::format(
        "<figure><img alt=\"{0}\" title=\"{1}\" "
        "src=\"data:image/png;base64,{2}\"><figcaption>{0}<br><small>{3}; "
        "{4}</small></figcaption></figure>\n",
        html_text(caption), html_text(image.help),
        base64(to_png(colourise(image, range), static_cast<int>(image.pixels.cols()))),
        html_text(span_of(image.rows)), html_text(span_of(image.columns)));
}

}  // namespace loopscope
