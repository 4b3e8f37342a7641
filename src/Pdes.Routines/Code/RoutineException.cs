namespace Pdes.Routines;

/// <summary>A model of routines has broken a rule. The message is written for the user.</summary>
sealed class RoutineException(string message) : Exception(message);
