#pragma once

#include "core/problems/doubt.hpp"
#include "core/problems/notice.hpp"
#include "core/problems/remedy.hpp"
#include "core/study/requests/options_json.hpp"

namespace ipmscope {

/// Notices and doubts as files keep them, with their kinds and values.
Json jsonOfNotices(const std::vector<Notice>& notices);
Json jsonOfDoubts(const std::vector<Doubt>& doubts);
Json jsonOfRemedies(const std::vector<Remedy>& remedies);

/// These also read the lists of earlier releases, which have no kinds.
std::vector<Notice> noticesOf(const Json& list);
std::vector<Doubt> doubtsOf(const Json& list);
/// From the "remedies" of an object, if it has any.
std::vector<Remedy> remediesIn(const Json& remarks);

}  // namespace ipmscope
