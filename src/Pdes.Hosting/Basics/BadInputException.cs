namespace Pdes.Hosting;

/// <summary>The user asked for something that cannot be done. The message says what to change.</summary>
sealed class BadInputException(string message) : Exception(message);
