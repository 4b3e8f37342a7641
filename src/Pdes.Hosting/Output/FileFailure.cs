namespace Pdes.Hosting.Output;

/// <summary>For work on files that must not throw, as other ranks or other files wait for their turn.</summary>
static class FileFailure
{
    /// <exception cref="BadInputException">It has failed, on files that the user named.</exception>
    public static void Refuse(Action work)
    {
        if (Of(work) is { } problem) throw new BadInputException($"{problem}.");
    }

    /// <summary>Does the work. Returns why it failed, without a full stop; null if it did not.</summary>
    public static string? Of(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return error.Message.TrimEnd('.');
        }
    }
}
