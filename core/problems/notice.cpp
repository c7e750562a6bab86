#include "core/problems/notice.hpp"

namespace ipmscope {

std::vector<std::string> wordsOf(Notice::Kind /*any*/) {
    return {"other",          "reading",       "changed_file",     "stand_in",
            "trace_columns",  "trace_start",   "data_kind",        "open_beam",
            "dead_pixels",    "zero_readings", "missing_readings", "empty_views",
            "materials",      "no_air",        "angle_unit",       "own_angles",
            "axis",           "width",         "weight",           "shared_geometry",
            "shared_weight",  "cone_beam",     "axis_tilt",        "shrunk_material",
            "origin",         "zingers",       "alignment",        "hardening",
            "preconditioner", "lost_code",     "not_quite_convex"};
}

std::vector<Notice> noticesOf(Notice::Kind kind, const std::vector<std::string>& sentences) {
    std::vector<Notice> notices;
    notices.reserve(sentences.size());
    for (const std::string& sentence : sentences) notices.push_back({kind, sentence});
    return notices;
}

}  // namespace ipmscope
