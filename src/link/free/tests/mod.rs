mod bench;
mod hardware;
mod model;
mod monitor;
mod timetable;
