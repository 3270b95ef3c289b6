using CrrScheduler.Files;
using CrrScheduler.Market;

namespace CrrScheduler.Web;

internal static class Uploads
{
    /// <summary>Refuses a form that came without its file, so call it inside the action.</summary>
    public static InputFile Read(this IFormFile? upload)
    {
        if (upload is null)
            throw new BadInputException("file", "choose a file");
        using var content = upload.OpenReadStream();
        return InputFile.Read(upload.FileName.Split('/', '\\')[^1], content);
    }
}
