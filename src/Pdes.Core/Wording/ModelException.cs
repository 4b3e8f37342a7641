namespace Pdes.Wording;

/// <summary>A model broke a rule of the kernel, or a handler threw. The message is written for the user.</summary>
sealed class ModelException(string message) : Exception(message);
