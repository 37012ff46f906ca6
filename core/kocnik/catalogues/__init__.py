"""What is known beside a train: workers, routes, the timetable, and series of vehicles."""
