using CrrScheduler.Web;

namespace CrrScheduler.Pages.Public;

[Menu("Overview", 0)]
internal sealed class HomePage : SitePage;
