namespace Pdes.Hosting.Studies;

/// <summary>A study cannot go on, as the model has given up a run that it needs.</summary>
sealed class StudyFailedException(string message) : Exception(message);
