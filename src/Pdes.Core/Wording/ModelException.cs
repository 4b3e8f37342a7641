namespace Pdes.Wording;

/// <summary>A model broke a rule of the kernel, or a handler threw. The message is written for the user.</summary>
class ModelException(string message) : Exception(message)
{
    /// <summary>What to tell the user of anything that a model has thrown.</summary>
    public static string CauseOf(Exception error) =>
        error is ModelException || ModelCode.IsOurs(error.GetType().Assembly)
            ? error.Message
            : $"{error.GetType().Name}: {error.Message}";
}
