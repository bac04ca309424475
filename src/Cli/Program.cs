using System.Text;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var screen = new Screen(Console.Out, Console.Error, isTerminal: true);
return await CommandLine.RunAsync(args, screen);
