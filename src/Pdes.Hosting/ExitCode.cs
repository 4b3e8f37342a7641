namespace Pdes.Hosting;

enum ExitCode
{
    Completed = 0,
    Failed = 1,
    BadInput = 2,
    Stopped = 3,
}

/// <summary>The user asked for something that cannot be done. The message says what to change.</summary>
sealed class BadInputException(string message) : Exception(message);
