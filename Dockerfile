FROM node:22-slim AS build
WORKDIR /src
COPY . .
RUN npm pack --pack-destination /tmp
# The image uses the Postgres that DATABASE_URL names, and needs no embedded one.
RUN npm install --prefix /opt/gavel --omit=optional --ignore-scripts /tmp/gavel-*.tgz

FROM node:22-slim
COPY --from=build /opt/gavel /opt/gavel
ENV NODE_ENV=production PATH=/opt/gavel/node_modules/.bin:$PATH
USER node
WORKDIR /home/node
EXPOSE 8674
ENTRYPOINT ["gavel"]
CMD ["serve", "--host", "0.0.0.0"]
